"""When an encounter counts as a near miss."""

import math
from dataclasses import dataclass
from typing import Any

from sumo_intersafe.errors import IntersafeError, suggestion
from sumo_intersafe.settings import check_number

_LEAST_HORIZON_S = 5.0
SERIOUS_TTC_S, SERIOUS_PET_S = 1.5, 1.0
HARD_BRAKING = 5.0
"""In m/s². SUMO's ordinary drivers brake at up to 4.5."""


@dataclass(frozen=True)
class Thresholds:
    """A near miss has a TTC below `ttc` s, a DRAC above `drac` m/s², or a PET below `pet` s.

    None leaves a measure out. PET alone makes only a crossing a near miss, since following at a
    short headway is ordinary. With `require_all`, every measure given must be past its threshold.
    The defaults are those of SUMO's SSM device.
    """

    ttc: float | None = 3.0
    drac: float | None = 3.0
    pet: float | None = 2.0
    require_all: bool = False

    def __post_init__(self) -> None:
        given = {"ttc": self.ttc, "drac": self.drac, "pet": self.pet}
        if all(value is None for value in given.values()):
            raise IntersafeError("thresholds need at least one of ttc, drac and pet")
        for name, value in given.items():
            if value is not None:
                check_number(f"the {name} threshold", value, 0, 30)

    @property
    def horizon(self) -> float:
        """Up to what TTC and PET a run must keep encounters."""
        return max(_LEAST_HORIZON_S, self.ttc or 0.0, self.pet or 0.0)

    def near_miss(self, kind: Any, ttc: Any, drac: Any, pet: Any, distance: Any) -> Any:
        """Judge one encounter, or columns of them. NaN is past no threshold."""
        tests = []
        if self.ttc is not None:
            tests.append(ttc < self.ttc)
        if self.drac is not None:
            tests.append(drac > self.drac)
        if self.pet is not None:
            tests.append(
                (pet < self.pet)
                & ((kind == "crossing") | (kind == "pedestrian") | self.require_all)
            )
        result = tests[0]
        for test in tests[1:]:
            result = result & test if self.require_all else result | test
        return result & (distance > 0)


def severity(kind: str, ttc: float, pet: float, distance: float, closing: float = math.inf) -> str:
    """Class an encounter. `closing` is the difference in speed at the least TTC, in m/s.

    In a queue, a short headway is ordinary, and so is a short TTC at a crawl. A follower's TTC is
    least at the moment when it brakes at `closing / ttc`, so that tells hard braking from ordinary.
    """
    if distance == 0:
        return "collision"
    if kind == "following":
        close = ttc < SERIOUS_TTC_S and closing > HARD_BRAKING * ttc
    else:
        close = ttc < SERIOUS_TTC_S or pet < SERIOUS_PET_S
    return "serious" if close else "slight"


PRESETS = {"ssm": Thresholds(), "ssam": Thresholds(1.5, None, 5.0, require_all=True)}


def as_thresholds(value: "Thresholds | str") -> Thresholds:
    if isinstance(value, Thresholds):
        return value
    name = str(value).lower()
    if name not in PRESETS:
        raise IntersafeError(f"there is no threshold preset {value!r}. {suggestion(name, PRESETS)}")
    return PRESETS[name]
