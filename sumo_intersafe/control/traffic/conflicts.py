"""The visits to each junction, and the conflicts between them, measured when first needed."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array, grown
from sumo_intersafe.control.world import ARC, INF, NONE
from sumo_intersafe.geometry.hold_lines import HoldLine, hold_line
from sumo_intersafe.geometry.network import Junction, Movement
from sumo_intersafe.geometry.overlaps import overlapping
from sumo_intersafe.geometry.passages import CELL_M, LONG_M, Passage


@dataclass(eq=False, slots=True)
class Roster:
    """One junction's traffic."""

    visits: list["Visit"] = field(default_factory=list)
    before: float = 0.0
    after: float = 0.0
    """How far the known conflicts reach outside the junction."""

    def reach(self) -> tuple[float, float]:
        """Return how far before and after the junction a lane change may cause a conflict.

        A long body may sweep the whole margin, whether or not that has been measured yet.
        """
        for visit in self.visits:
            if visit.way.long:
                return visit.way.passage.margin, visit.way.passage.margin
        return self.before, self.after


@dataclass(eq=False, slots=True)
class KnownPassage:
    """Stands for all equal passages, and holds what is known of them."""

    passage: Passage
    number: int
    place: Roster
    cleared: float
    end: float
    long: bool
    overlaps: tuple[Movement, ...]
    """The movements of other junctions that are drawn over this one."""
    conflicts: dict["KnownPassage", int] = field(default_factory=dict)
    """The row of `Conflicts.arcs` in which another way goes first, or NONE."""


class Visit(NamedTuple):
    slot: int
    line: float
    """The stop line, on the vehicle's coordinate."""
    way: KnownPassage


class Conflicts:
    """Keeps all hold lines in one array, which the compiled step reads."""

    def __init__(self, pool: Array, clearance: float) -> None:
        self.pool, self._used, self._clearance = pool, len(pool), clearance
        self.places: dict[Junction, Roster] = {}
        self.areas: dict[int, tuple[Passage, Passage]] = {}
        self.arcs = np.zeros(0, ARC)
        """Both orders of each area, as for two cars whose stop lines are at 0."""
        self._ways: dict[Passage, KnownPassage] = {}

    def way(self, passage: Passage) -> KnownPassage:
        if passage not in self._ways:
            place = self.places.setdefault(passage.junction, Roster())
            self._ways[passage] = KnownPassage(
                passage, len(self._ways), place, passage.cleared, passage.end,
                passage.body.length > LONG_M, overlapping(passage.movement),
            )  # fmt: skip
        return self._ways[passage]

    def visits_over(self, way: KnownPassage) -> list[Visit]:
        """Return the visits to other junctions whose movements are drawn over a way."""
        junctions = dict.fromkeys(move.junction for move in way.overlaps)
        places = [self.places[junction] for junction in junctions if junction in self.places]
        visits = (visit for place in places for visit in place.visits)
        return [visit for visit in visits if visit.way.passage.movement in way.overlaps]

    def measure(self, one: KnownPassage, other: KnownPassage) -> int:
        """Return the row of `arcs` in which `one` goes first, or NONE if they never touch."""
        a, b = one.passage, other.passage
        one.conflicts[other] = other.conflicts[one] = NONE
        ahead = hold_line(a, b, self._clearance)
        behind = ahead and hold_line(b, a, self._clearance)
        if not (ahead and behind):
            return NONE
        row, trails = 2 * len(self.areas), a.shares_approach(b)
        self.areas[row // 2], self.arcs = (a, b), grown(self.arcs, row + 2)
        for side, (first, second, line) in enumerate(((one, other, ahead), (other, one, behind))):
            self.arcs[row + side] = (
                NONE, NONE, row // 2, self._store(line), len(line.limits), second.number,
                line.start, 0.0, line.end, first.passage.waits_at(second.passage), line.follows,
                trails, a.prospective or b.prospective, True, False, True, -INF, 0, 0,
            )  # fmt: skip
            place = first.place
            if not trails:
                place.before = max(place.before, -float(line.limits[0]))
            if not a.shares_exit(b):
                place.after = max(place.after, line.end - first.cleared)
        one.conflicts[other] = row + 1
        other.conflicts[one] = row
        return row

    def _store(self, line: HoldLine) -> int:
        at, rows = self._used, len(line.limits)
        self._used += 2 * rows
        self.pool = grown(self.pool, self._used)
        lags = np.arange(1, rows + 1) * CELL_M - line.limits
        self.pool[at : at + rows] = line.limits
        self.pool[at + rows : at + 2 * rows] = np.maximum.accumulate(lags[::-1])[::-1]
        return at
