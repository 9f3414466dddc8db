"""The wait-for graph: which vehicle waits for which, and why. A cycle in it is a deadlock.

It covers all junctions, and unequipped vehicles too. Only the part that is asked about is built.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from enum import Enum, auto
from functools import cache, cached_property
from typing import Final, NamedTuple

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.records import NONE, PEDESTRIAN, Order, Vehicle
from sumo_intersafe.control.model.view import View
from sumo_intersafe.control.model.world import World
from sumo_intersafe.geometry.network import Lane

WATCHDOG_S: Final = 120.0
"""A vehicle that has stood this long is taken to be stuck, whatever it waits for."""
SLOW_MPS: Final = 2.0
_CLOSE_M = 2.0
_AT_A_LINE_M = 3.0


class Reason(Enum):
    ORDER = auto()
    """The supervisor holds it for a foe, or refuses it a lane change for one."""
    LEADER = auto()
    RIGHT_OF_WAY = auto()
    FULL_EXIT = auto()
    LANE_CHANGE = auto()
    """It needs a gap on the next lane."""


class Wait(NamedTuple):
    waiter: int
    awaited: int
    reason: Reason
    row: int = NONE
    """The order, if there is one."""


@kernel
def is_worth_a_look(world: World, vehicle: Vehicle) -> bool:
    """Tell whether we hold a vehicle for one that is slow, or it has stood for very long."""
    waiting, row = vehicle.waiting, vehicle.bounds.held_by
    held = waiting.held and row != NONE
    if held and world.vehicles[world.orders[row].first].state.speed_low < SLOW_MPS:
        return True
    return waiting.refused_for != NONE or waiting.stood > WATCHDOG_S


class WaitGraph:
    def __init__(self, view: View) -> None:
        self.view = view
        self.waits_of = cache(self._waits_of)

    def cycle_through(self, slot: int) -> list[Wait]:
        """Return the shortest chain of waits that leads from a vehicle back to it, if any does."""
        came_by, queue = dict[int, Wait](), deque([slot])
        while queue and slot not in came_by:
            for wait in self.waits_of(queue.popleft()):
                if wait.awaited not in came_by:
                    came_by[wait.awaited] = wait
                    queue.append(wait.awaited)
        cycle = [came_by[slot]] if slot in came_by else []
        while cycle and cycle[-1].waiter != slot:
            cycle.append(came_by[cycle[-1].waiter])
        return cycle[::-1]

    def stands_unhindered(self, slot: int) -> bool:
        """Tell whether nothing that the graph knows of keeps a vehicle where it is, but foes."""
        vehicle = self.view.vehicles[slot]
        excused = vehicle.waiting.held or self._has_a_stop(slot) or self._is_at_a_red_light(vehicle)
        reasons = {wait.reason for wait in self.waits_of(slot)}
        return not excused and reasons <= {Reason.RIGHT_OF_WAY, Reason.LANE_CHANGE}

    def _waits_of(self, slot: int) -> list[Wait]:
        """A vehicle that is getting on waits for nobody. Nor does one that only needs patience."""
        view, vehicle = self.view, self.view.vehicles[slot]
        state, row = vehicle.state, vehicle.bounds.held_by
        if slot not in view:
            return []
        if vehicle.waiting.held and row != NONE:
            reason = Reason.LEADER if view.orders[row].area == NONE else Reason.ORDER
            return [Wait(slot, view.orders[row].first, reason, row)]
        overruled = view.rules.now < vehicle.request.no_yield_until
        if state.speed_low >= SLOW_MPS or (state.speed_low > state.last_speed and not overruled):
            return []
        if leaders := [Wait(slot, one, Reason.LEADER) for one in self._close_leaders(vehicle)]:
            return leaders
        if self._has_a_stop(slot) or vehicle.bounds.reason == PEDESTRIAN:
            return []
        waits = [Wait(slot, one, Reason.FULL_EXIT) for one in self._filling_the_exit(slot)]
        waits += (Wait(slot, one, Reason.LANE_CHANGE) for one in self._beside(slot))
        if vehicle.waiting.refused_for != NONE:
            waits.append(Wait(slot, vehicle.waiting.refused_for, Reason.ORDER))
        if not self._is_at_a_red_light(vehicle):
            waits += (Wait(slot, one, Reason.RIGHT_OF_WAY) for one in self._foes(slot))
        return waits

    def _orders_behind(self, vehicle: Vehicle) -> Iterator[Order]:
        """Yield each order, standing or not, in which a vehicle goes second."""
        row = vehicle.node.first_in
        while row != NONE:
            yield (order := self.view.orders[row])
            row = order.next_in

    def _close_leaders(self, vehicle: Vehicle) -> Iterator[int]:
        for order in self._orders_behind(vehicle):
            if order.area == NONE:
                moved = max(self.view.vehicles[order.first].state.front_low - order.start, 0.0)
                if order.shift + moved < vehicle.state.front_high + vehicle.spec.min_gap + _CLOSE_M:
                    yield order.first

    def _has_a_stop(self, slot: int) -> bool:
        vehicle = self.view.vehicles[slot]
        near = self.view.course(slot).stop < vehicle.state.front_high + _AT_A_LINE_M
        return near or vehicle.driver.wish == 0

    def _is_at_a_red_light(self, vehicle: Vehicle) -> bool:
        route = vehicle.route
        near = route.signal_line < vehicle.state.front_high + _AT_A_LINE_M
        return near and not self.view.world.green[route.signal_link]

    def _foes(self, slot: int) -> Iterator[int]:
        """SUMO's drivers give way to more than the foes with priority, so every foe counts."""
        orders = self._orders_behind(self.view.vehicles[slot])
        yield from (order.first for order in orders if order.area != NONE)
        yield from self._refused.get(slot, ())

    @cached_property
    def _refused(self) -> dict[int, list[int]]:
        """For each vehicle, those that were refused a lane change for its sake."""
        found = defaultdict[int, list[int]](list)
        for rears in self._rears.values():
            for _, slot in rears:
                found[self.view.vehicles[slot].waiting.refused_for].append(slot)
        return found

    @cached_property
    def _rears(self) -> dict[Lane, list[tuple[float, int]]]:
        """Where each vehicle's rear is on its lane, with its slot."""
        found = defaultdict[Lane, list[tuple[float, int]]](list)
        for course in self.view.courses():
            front = self.view.vehicles[course.slot].state.front_low - course.lane_start
            found[course.path.lane].append((front - course.body.length, course.slot))
        return found

    def _filling_the_exit(self, slot: int) -> Iterator[int]:
        """Yield the last vehicle of a queue that leaves no room beyond the next junction."""
        course = self.view.course(slot)
        needs = course.body.length + course.limits.min_gap
        for lane in course.path.lanes[course.path.here + 1 :]:
            if lane in self._rears:
                rear, last = min(self._rears[lane])
                if lane.internal or rear < needs:
                    yield last
                return
            if not lane.internal and (needs := needs - lane.length) <= 0:
                return

    def _beside(self, slot: int) -> Iterator[int]:
        """Yield the vehicles that are level with this one, on the lane that its route needs."""
        course, vehicle = self.view.course(slot), self.view.vehicles[slot]
        if not (side := vehicle.route.best_lane_offset):
            return
        lane, front = course.path.lane, vehicle.state.front_low - course.lane_start
        gap, index = course.limits.min_gap, lane.index + (1 if side > 0 else -1)
        for other, rears in self._rears.items():
            for rear, one in rears if (other.edge, other.index) == (lane.edge, index) else ():
                length = self.view.vehicles[one].spec.length
                if front - course.body.length - length - gap < rear < front + gap:
                    yield one
