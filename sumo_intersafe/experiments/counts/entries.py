"""One number of a count file with all that it says, whatever the layout."""

import re
from typing import NamedTuple

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.counts.words import Place
from sumo_intersafe.settings import check_number
from sumo_intersafe.spelling import to_number

_CLOCK = re.compile(
    r"(?<![\d:.])(\d{1,2})(?:[:.h]?(\d\d))?(?::(\d\d))?\s*([ap])?\.?(?:m\b\.?)?", re.I
)
_DATE = re.compile(r"(\d{4}-\d\d-\d\d|\d{1,2}[./-]\d{1,2}[./-]\d{2,4}(?![\d.:]))T?")


class Interval(NamedTuple):
    """Times are in s from midnight."""

    date: str = ""
    start: float | None = None
    end: float | None = None


class Entry(NamedTuple):
    line: int
    origin: Place
    target: Place | str
    """An exit, or a turn."""
    kind: str
    """The class of vehicle; empty for all."""
    interval: Interval
    seconds: float | None
    """The time that the count is for, if its unit says so."""
    number: float
    blank: bool = False
    """Its whole row is empty."""
    absent: bool = False
    """The cell says `n/a`, as for a turn that does not exist."""


def is_absent(cell: str) -> bool:
    return cell.lower() in ("n/a", "na", "n.a.")


def read_count(cell: str) -> float:
    if cell in ("", "-", "\N{EN DASH}") or is_absent(cell):
        return 0.0
    if re.fullmatch(r"[1-9]\d?\.\d{3}", cell):
        raise IntersafeError(f"the count {cell!r} may be {cell.replace('.', '')}; drop the point")
    return check_number("the count", to_number(cell, "the count"), 0, 1e6)


def read_times(cell: str) -> tuple[str, list[float]]:
    """Return the date in a cell, if any, and its one or two times of day."""
    date, rest, times = _DATE.search(cell), _DATE.sub("", cell), list[float]()
    clocks = _CLOCK.findall(rest)
    for hours, minutes, seconds, half in clocks:
        hour, half = int(hours), (half or clocks[-1][3]).lower()
        hour = hour % 12 + 12 * (half == "p") if half else hour
        times += [hour * 3600.0 + int(minutes or 0) * 60 + int(seconds or 0)] * (
            hour <= 24 and int(minutes or 0) < 60
        )
    if len(times) == 2 and not clocks[0][3] and clocks[1][3] and times[0] > times[1]:
        times[0] = (times[0] - 12 * 3600) % (24 * 3600)  # as in 11:45-12:00 PM
    leftover = re.sub(r"[\s\N{EN DASH}-]|to", "", _CLOCK.sub("", rest))
    if (
        leftover
        or len(times) != len(clocks)
        or not 0 < len(times) < 3
        or re.fullmatch(r"[1-9]?\d", rest)
    ):
        raise IntersafeError(f"{cell!r} is not a time of day, such as 07:15")
    return date[1] if date else "", times
