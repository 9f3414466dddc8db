"""The visits to one junction, and the conflicts between them, measured when first needed."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array, grown
from sumo_intersafe.geometry.passages import CELL_M, HoldLine, Passage, hold_line

AREAS_PER_JUNCTION = 2**14
LONG_M = 7.0


class _Table(NamedTuple):
    at: int
    rows: int
    start: float
    end: float
    waits_at: float
    follows: bool


class _Conflict(NamedTuple):
    area: int
    ahead: _Table
    behind: _Table
    trails: bool


class Visit(NamedTuple):
    slot: int
    line: float
    """The stop line, on the vehicle's coordinate."""
    passage: Passage
    number: int
    """The same for equal passages."""


@dataclass
class Place:
    """One junction's traffic."""

    first_area: int
    visits: list[Visit] = field(default_factory=list)
    numbers: dict[Passage, int] = field(default_factory=dict)
    conflicts: dict[tuple[int, int], _Conflict | None] = field(default_factory=dict)
    before: float = 0.0
    after: float = 0.0
    """How far the known conflicts reach outside the junction."""

    def reach(self) -> tuple[float, float]:
        """Return how far before and after the junction a lane change may cause a conflict.

        A long body may sweep the whole margin, whether or not that has been measured yet.
        """
        for visit in self.visits:
            if visit.passage.body.length > LONG_M:
                return visit.passage.margin, visit.passage.margin
        return self.before, self.after


class Conflicts:
    """Keeps all hold lines in one array, which the compiled step reads."""

    def __init__(self, pool: Array, clearance: float) -> None:
        self.pool, self._used, self._clearance = pool, len(pool), clearance
        self.areas: dict[int, tuple[Passage, Passage]] = {}

    def measure(self, place: Place, one: Visit, other: Visit) -> None:
        a, b = one.passage, other.passage
        place.conflicts[one.number, other.number] = place.conflicts[other.number, one.number] = None
        ahead = hold_line(a, b, self._clearance)
        behind = ahead and hold_line(b, a, self._clearance)
        if not (ahead and behind):
            return
        area = place.first_area + len(place.conflicts) // 2 % AREAS_PER_JUNCTION
        self.areas[area] = a, b
        tables = self._store(ahead, a.waits_at(b)), self._store(behind, b.waits_at(a))
        trails = a.shares_approach(b)
        place.conflicts[other.number, one.number] = _Conflict(area, tables[1], tables[0], trails)
        place.conflicts[one.number, other.number] = _Conflict(area, tables[0], tables[1], trails)
        for passage, line in (a, ahead), (b, behind):
            if not trails:
                place.before = max(place.before, -float(line.limits[0]))
            if not a.shares_exit(b):
                place.after = max(place.after, line.end - passage.cleared)

    def _store(self, line: HoldLine, waits_at: float) -> _Table:
        at, rows = self._used, len(line.limits)
        self._used += 2 * rows
        self.pool = grown(self.pool, self._used)
        lags = np.arange(1, rows + 1) * CELL_M - line.limits
        self.pool[at : at + rows] = line.limits
        self.pool[at + rows : at + 2 * rows] = np.maximum.accumulate(lags[::-1])[::-1]
        return _Table(at, rows, line.start, line.end, waits_at, line.follows)
