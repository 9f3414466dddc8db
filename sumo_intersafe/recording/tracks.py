"""A track is one vehicle's poses, a row per step. Rows may be read at fractions of a step."""

from typing import Final

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.geometry.bodies import HALF, TRAVEL, UX, UY, X, Y

# A row starts with a pose.
DRIVEN: Final = 6
SPEED: Final = 7
STEP: Final = 8
HELD: Final = 9
"""1 in a step with an override."""
BULGE: Final = 10
"""How far a jointed body strays from its pose. So much overlap proves no contact."""
COLUMNS: Final = 11


@kernel
def blend(before: Array, after: Array, share: float, out: Array) -> None:
    for column in range(STEP + 1):
        out[column] = before[column] + (after[column] - before[column]) * share
    norm = (out[UX] * out[UX] + out[UY] * out[UY]) ** 0.5
    if norm > 1e-9:
        out[UX], out[UY] = out[UX] / norm, out[UY] / norm


@entry
def pose_at(track: Array, row: float, out: Array) -> None:
    whole = max(min(int(row), len(track) - 2), 0)
    blend(track[whole], track[whole + 1], row - whole, out)


@entry
def row_where(track: Array, column: int, value: float) -> float:
    """Return the last fractional row at which a rising column has not passed `value`."""
    low, high = 0, len(track) - 1
    if value >= track[high, column]:
        return float(high)
    if value < track[0, column]:
        return 0.0
    while high - low > 1:
        middle = (low + high) // 2
        if track[middle, column] <= value:
            low = middle
        else:
            high = middle
    return float(low + (value - track[low, column]) / (track[high, column] - track[low, column]))


@kernel
def moved_on(track: Array, pose: Array, travel: float) -> float:
    """Return the row up to which no corner has moved by more than `travel` from a pose."""
    return row_where(track, TRAVEL, pose[TRAVEL] + travel)


@kernel
def _corner_distance(a: Array, width_a: float, b: Array, width_b: float) -> float:
    least = 1e18
    for along in (-b[HALF], b[HALF]):
        for side in (-width_b / 2, width_b / 2):
            dx = b[X] + b[UX] * along - b[UY] * side - a[X]
            dy = b[Y] + b[UY] * along + b[UX] * side - a[Y]
            ahead = max(abs(dx * a[UX] + dy * a[UY]) - a[HALF], 0.0)
            beside = max(abs(dy * a[UX] - dx * a[UY]) - width_a / 2, 0.0)
            least = min(least, ahead * ahead + beside * beside)
    return float(least**0.5)


@kernel
def distance_apart(a: Array, width_a: float, b: Array, width_b: float) -> float:
    """Return the distance between two bodies that do not overlap."""
    return min(_corner_distance(a, width_a, b, width_b), _corner_distance(b, width_b, a, width_a))


@kernel
def blend_error(before: Array, after: Array) -> float:
    """Bound how far a body strays from the straight line between two rows, as on a bend."""
    dx, dy = after[X] - before[X], after[Y] - before[Y]
    turn = ((after[UX] - before[UX]) ** 2 + (after[UY] - before[UY]) ** 2) ** 0.5
    sideways = abs(dy * (before[UX] + after[UX]) - dx * (before[UY] + after[UY])) / 2
    bulge = max(before[BULGE], after[BULGE])
    return float(bulge + sideways + turn * ((dx * dx + dy * dy) ** 0.5 + after[HALF]) / 2)
