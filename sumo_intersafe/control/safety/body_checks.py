"""Compare the bodies of two vehicles, where the order between them is too coarse to help.

Hold lines add room round a body, so a vehicle may fit past one that is over its hold line. A
vehicle that moves counts as standing on all the ground that it covers until it can be at rest.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.control.model.motion import shortest_stop
from sumo_intersafe.control.model.records import INF, STANDING_MPS
from sumo_intersafe.control.model.world import Rows
from sumo_intersafe.geometry.bodies import NEVER
from sumo_intersafe.geometry.outlines import outline, touches
from sumo_intersafe.geometry.passages import CELL_M, LATERAL_STEP_M, Body, Passage

_GAPS_M = 0.03, -0.1, -0.25, -0.5, -0.75
"""The widest of these that two have now is kept. Below 0, it is doubt about their places."""
_MISDRAWN_M = 0.5
"""Imported networks have waiting points that put a car up to this far into a lorry's way."""
_GLIDING_GAP_M = 0.75
"""On a bend, a body that is changing lane can be turned this far out of its widened outline."""


class _Place(NamedTuple):
    passage: Passage
    rows: range
    """The poses that the vehicle may have now."""


def _is_unsure(body: Body) -> bool:
    """Tell whether a move sideways has left it unknown where the tail is."""
    return body.play > (0.0 if body.swing else LATERAL_STEP_M / 2)


def _bare(passage: Passage, sublanes: bool) -> Passage:
    """Take off what a body has been widened by, unless that stands for its tail."""
    body = passage.body
    rounding = LATERAL_STEP_M if sublanes and not body.tractor else 0.0
    bare = body._replace(width=body.width - 2 * body.play - rounding, play=0.0, swing=0.0)
    return passage if _is_unsure(body) else passage._replace(body=bare)


@lru_cache(maxsize=256)
def _touching(moving: Passage, standing: _Place, gap: float) -> Array:
    """Tell, for each pose on a passage, whether it is within a gap of a vehicle that stands."""
    own, its = outline(moving), outline(standing.passage)
    rows = own.rows, its.rows[standing.rows.start : standing.rows.stop]
    return touches(own, its, rows, rows, gap) < NEVER


def _way_to(here: _Place, standing: _Place, gap: float) -> float | None:
    """Return how far one can drive until it is within a gap of another; None if it is already."""
    ahead = np.flatnonzero(_touching(here.passage, standing, gap)[here.rows.start :])
    if not len(ahead):
        return INF
    return float((ahead[0] - len(here.rows) - 1) * CELL_M) if ahead[0] >= len(here.rows) else None


class BodyChecks:
    def __init__(self, rows: Rows, passage: Callable[[int], Passage]) -> None:
        """`passage` looks one up by its number."""
        self.rows, self._passage = rows, passage

    def _place_of_second(self, row: int, bare: bool, further: float = 0.0) -> _Place:
        order = self.rows.orders[row]
        passage, state = self._passage(order.passage), self.rows.vehicles[order.second].state
        low, high = (
            max(round((front - order.shift + passage.apron) / CELL_M), 0)
            for front in (state.front_low, state.front_high + further)
        )
        if state.front_low - order.shift < passage.cleared:  # SUMO draws it as in the junction
            low = min(low, max(outline(passage).inside.stop - 1, 0))
        shape = _bare(passage, self.rows.rules.sublanes) if bare else passage
        return _Place(shape, range(low, high + 1))

    def _second_at_rest(self, row: int, bare: bool) -> _Place:
        further = shortest_stop(self.rows.world, self.rows.orders[row].second)
        return self._place_of_second(row, bare, further)

    def way_to_rest(self, row: int) -> float | None:
        """Return how far an order's first can drive until it meets the second on its way to rest.

        None means that it is there already.
        """
        first, second = self._place_of_second(row ^ 1, True), self._second_at_rest(row, True)
        return _way_to(first, second, _GAPS_M[0])

    def _is_placed(self, slot: int) -> bool:
        state = self.rows.vehicles[slot].state
        return state.front_high - state.front_low < CELL_M and state.speed_high < STANDING_MPS

    def free_way(self, row: int) -> float:
        """Return how far an order's first can drive while its second stays where it is.

        Under noise, two bodies that seem to touch may only be near, so the first may not move.
        While both stand, each reading narrows the doubt, until it is no more than without noise.
        """
        first, second = self._place_of_second(row ^ 1, True), self._place_of_second(row, True)
        bodies, order = (first.passage.body, second.passage.body), self.rows.orders[row]
        if self.rows.rules.noisy and not all(map(self._is_placed, (order.first, order.second))):
            return self.way_to_rest(row) or 0.0
        for gap in (_GLIDING_GAP_M, *_GAPS_M) if any(one.swing for one in bodies) else _GAPS_M:
            if (way := _way_to(first, second, gap)) is not None:
                return way
        drives_off = order.trails and order.live
        return 0.0 if any(map(_is_unsure, bodies)) and not drives_off else INF

    def brushes_past(self, row: int) -> bool:
        """Tell whether an order's first would at most brush the second, which stands."""
        first, second = self._place_of_second(row ^ 1, True), self._second_at_rest(row, True)
        return _way_to(first, second, -_MISDRAWN_M) == INF

    def can_part(self, row: int) -> bool:
        """Tell whether one of an order's two can get past the other."""
        return INF in (self.free_way(row), self.free_way(row ^ 1))

    def fits_past(self, row: int) -> bool:
        """Tell whether an order's second fits past its first, with all the doubt about them."""
        passage, here = self._place_of_second(row, False)
        first = self._second_at_rest(row ^ 1, False)
        return not _touching(passage, first, _GAPS_M[0])[here.start :].any()

    def stay_apart(self, row: int) -> bool:
        """Tell whether an order's second stands, and can be held out of the first's reach."""
        order, step = self.rows.orders[row], self.rows.rules.step
        first, second = self.rows.vehicles[order.first], self.rows.vehicles[order.second]
        if second.state.speed_low > 0 or not second.spec.equipped:
            return False
        stride = max(first.bounds.high, first.state.speed_high) * step
        passage, here = self._place_of_second(row ^ 1, False, stride)
        there = self._place_of_second(row, False, 2 * second.bounds.high * step)
        return not _touching(passage, there, _GAPS_M[0])[here.start : here.stop].any()
