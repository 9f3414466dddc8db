"""The passages across each junction, and the conflicts between them, measured when first needed."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array, grown
from sumo_intersafe.control.model.records import INF, NONE, Order
from sumo_intersafe.geometry.hold_lines import HoldLine, hold_line
from sumo_intersafe.geometry.network import Junction, Movement
from sumo_intersafe.geometry.outlines import outline
from sumo_intersafe.geometry.overlaps import overlapping
from sumo_intersafe.geometry.passages import CELL_M, LONG_M, OVERTAKING_M, Passage
from sumo_intersafe.rows import for_python, new_table


@dataclass(eq=False, slots=True)
class Roster:
    """Who has a place at one junction."""

    number: int
    visits: list["Visit"] = field(default_factory=list)
    before: float = 0.0
    after: float = 0.0
    """How far the known conflicts reach outside the junction, m."""

    def reach(self) -> tuple[float, float]:
        """Return how far before and after the junction a lane change may cause a conflict.

        A long body may sweep the whole apron, whether or not that has been measured yet.
        """
        for visit in self.visits:
            if visit.known.long:
                return visit.known.passage.apron, visit.known.passage.apron
        return self.before, self.after


@dataclass(eq=False, slots=True)
class KnownPassage:
    """Stands for all equal passages, and holds what has been worked out about them."""

    passage: Passage
    number: int
    roster: Roster
    cleared: float
    end: float
    notice: float
    """How far before the stop line a vehicle needs its place."""
    long: bool
    overlaps: tuple[Movement, ...]
    """The movements of other junctions that are drawn over this one."""
    lengths: float
    """Of its lanes together, when it was made."""
    conflicts: dict["KnownPassage", int] = field(default_factory=dict)
    """The row of `Conflicts.patterns` in which another goes first, or NONE."""


class Visit(NamedTuple):
    """A vehicle's place at a junction."""

    slot: int
    line: float
    """The stop line, on the vehicle's coordinate."""
    known: KnownPassage


def _lengths(passage: Passage) -> float:
    return sum(lane.length for lane in passage.lanes)


class Conflicts:
    """Keeps all hold lines in one array, which the compiled step reads."""

    def __init__(self, pool: Array, clearance: float, delay: int) -> None:
        self.pool, self.pool_used, self.clearance = pool, len(pool), clearance
        self.delay, self._fixed = delay, len(pool)
        self.rosters: dict[Junction, Roster] = {}
        self.areas: dict[int, tuple[Passage, Passage]] = {}
        self.patterns = new_table(Order, 0)
        """Both orders of each area, as for two vehicles whose stop lines are at 0."""
        self.by_number: dict[int, KnownPassage] = {}
        self._passage_numbers, self._area_numbers, self._pattern_rows = count(), count(), 0
        self._known: dict[Passage, KnownPassage] = {}

    def known(self, passage: Passage) -> KnownPassage:
        if passage not in self._known:
            roster = self.rosters.setdefault(passage.junction, Roster(len(self.rosters)))
            notice = max(
                passage.apron, OVERTAKING_M * bool(passage.lanes[passage.approach].opposite)
            )
            known = self._known[passage] = KnownPassage(
                passage, next(self._passage_numbers), roster, passage.cleared, passage.end, notice,
                passage.body.length > LONG_M, overlapping(passage.movement), _lengths(passage),
            )  # fmt: skip
            self.by_number[known.number] = known
        return self._known[passage]

    def forget_if_resized(self) -> None:
        """Have the passages over a lane whose length has changed measured anew."""
        for passage, known in list(self._known.items()):
            if known.lengths != _lengths(passage):
                del self._known[passage]
                outline.cache_clear()

    def keep_only(self, orders: Sequence[Order], passages: Collection[int]) -> None:
        """Forget all else. The orders' hold lines move to a new pool, after that of lane order."""
        old, self.pool, self.pool_used = self.pool, self.pool[: self._fixed].copy(), self._fixed
        for order in orders:
            at, size = self.pool_used, 2 * order.rows
            self.pool, self.pool_used = grown(self.pool, at + size), at + size
            self.pool[at : at + size], order.table = old[order.table : order.table + size], at
        self.areas = {order.area: self.areas[order.area] for order in orders}
        self.patterns, self._pattern_rows = new_table(Order, 0), 0
        kept = {*passages, *(order.passage for order in orders)}
        for known in self.by_number.values():
            known.conflicts.clear()
        self.by_number = {number: self.by_number[number] for number in kept}
        self._known = {key: known for key, known in self._known.items() if known.number in kept}

    def visits_at(self, junction: Junction) -> list[Visit]:
        roster = self.rosters.get(junction)
        return roster.visits if roster else []

    def visits_over(self, known: KnownPassage) -> list[Visit]:
        """Return the visits to other junctions whose movements are drawn over a passage."""
        junctions = dict.fromkeys(move.junction for move in known.overlaps)
        visits = (visit for junction in junctions for visit in self.visits_at(junction))
        return [visit for visit in visits if visit.known.passage.movement in known.overlaps]

    def measure(self, one: KnownPassage, other: KnownPassage) -> int:
        """Return the row of `patterns` in which `one` goes first, or NONE if they never touch."""
        a, b = one.passage, other.passage
        one.conflicts[other] = other.conflicts[one] = NONE
        ahead = hold_line(a, b, self.clearance)
        behind = ahead and hold_line(b, a, self.clearance)
        if not (ahead and behind):
            return NONE
        row, area, trails = self._pattern_rows, next(self._area_numbers), a.shares_approach(b)
        self.areas[area], self._pattern_rows = (a, b), row + 2
        if row == len(self.patterns):
            self.patterns = new_table(Order, 2 * row + 64, self.patterns)
        patterns = for_python(Order, self.patterns)
        for side, (first, second, line) in enumerate(((one, other, ahead), (other, one, behind))):
            order = patterns[row + side]
            order.area, order.passage = area, second.number
            order.table, order.rows = self._store(line), len(line.limits)
            order.start, order.end, order.follows = line.start, line.end, line.follows
            order.waits_at = first.passage.waits_at(second.passage)
            order.second_waits_at = second.passage.waits_at(first.passage)
            move = second.passage.movement
            order.merges_at = move.length - CELL_M if move and line.follows and not trails else INF
            order.trails, order.prospective = trails, a.prospective or b.prospective
            order.spaced = a.lanes[a.approach].edge != b.lanes[b.approach].edge
            order.delay = self.delay * order.spaced
            roster = first.roster
            if not (trails or second.passage.body.oncoming):
                roster.before = max(roster.before, -float(line.limits[0]))
            if not a.shares_exit(b):
                roster.after = max(roster.after, line.end - first.cleared)
        one.conflicts[other] = row + 1
        other.conflicts[one] = row
        return row

    def _store(self, line: HoldLine) -> int:
        at, rows = self.pool_used, len(line.limits)
        self.pool_used += 2 * rows
        self.pool = grown(self.pool, self.pool_used)
        lags = np.arange(1, rows + 1) * CELL_M - line.limits
        self.pool[at : at + rows] = line.limits
        self.pool[at + rows : at + 2 * rows] = np.maximum.accumulate(lags[::-1])[::-1]
        return at
