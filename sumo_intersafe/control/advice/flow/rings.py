"""Keep the last free space in a ring of full roads for those who are in the ring already.

Roads are in a ring if someone on each wants the next. While one of them has room, all can move up
in turn. A vehicle from outside that took this room would lock them for good.

So could one who stood in a junction for want of room, across the way out of another full road.
"""

from collections import defaultdict
from typing import Final, NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array, entry, in_python, kernel, load
from sumo_intersafe.control.advice.flow.wait_graph import WATCHDOG_S
from sumo_intersafe.control.model.records import FULL_RING, INF, NONE, Road
from sumo_intersafe.control.model.view import View
from sumo_intersafe.control.model.world import ROADS_EACH, World
from sumo_intersafe.geometry.network import Lane
from sumo_intersafe.rows import Table, for_python, new_table

_PERIOD_S = 1.0
_QUIET_PERIOD_S = 3.0
_QUEUING_MPS: Final = 1.0
_SHORT_ROAD_M: Final = 10.0
"""A shorter road counts as part of its junctions."""
_NEARLY_FULL_M: Final = 30.0
_TIGHT = 3
"""A road with room for fewer vehicles than this may be full before anyone can stop."""
_FULL_M = 10.0
_TAIL_ROOM_M = 2.0
"""One who turns sweeps the first metres of the roads beside its way."""
_BEFORE_THE_LINE_M = 0.3


class _Usage:
    """What the vehicles in view take up of one road."""

    used: float  # m
    queue_ends: float  # the rear of the last that queues, or inf, m
    room: float  # m


class _Entrant(NamedTuple):
    slot: int
    lane: Lane
    line: float
    left: float
    """To the line, m."""
    needs: float
    """The room that it takes up, m."""
    can_stop: bool


class _Feeder(NamedTuple):
    slot: int
    lane: Lane
    needs: float


@kernel
def _is_a_road(lane: Lane | Road) -> bool:
    return not lane.internal and lane.length > _SHORT_ROAD_M


_is_road = in_python(_is_a_road)


@kernel
def _next_road(world: World, slot: int) -> int:
    """Return the number of the first road after a vehicle's lane, or NONE."""
    for index in range(1, world.vehicles[slot].route.lane_count):
        road = world.roads[slot * ROADS_EACH + index]
        if _is_a_road(road):
            return road.lane
    return NONE


@entry
def _survey(world: World, usages: Table[_Usage], crowded: Array, bound: Array) -> tuple[int, int]:
    """List and count a vehicle on each nearly full road, and all those that are bound for one.

    `usages` is by lane number. Further on a long road, some vehicles may be out of view.
    """
    vehicles, slots, roads, count = world.vehicles, world.rules[0].slots, 0, 0
    for lane in range(len(usages)):
        usages[lane].used, usages[lane].queue_ends, usages[lane].room = 0.0, INF, INF
    for slot in range(slots):
        vehicle, road = vehicles[slot], world.roads[slot * ROADS_EACH]
        spec, state, usage = vehicle.spec, vehicle.state, usages[road.lane]
        if state.active and _is_a_road(road):
            was_crowded = usage.room < _NEARLY_FULL_M
            usage.used += spec.length + spec.min_gap
            if state.speed_low < _QUEUING_MPS:
                rear = state.front_low - vehicle.route.lane_start - spec.length
                usage.queue_ends = min(usage.queue_ends, rear)
            usage.room = min(road.length - usage.used, usage.queue_ends)
            crowded[roads] = slot
            roads += usage.room < _NEARLY_FULL_M and not was_crowded
    for slot in range(slots if roads > 1 else 0):
        goal = _next_road(world, slot) if vehicles[slot].state.active else NONE
        bound[count] = slot
        count += goal != NONE and usages[goal].room < _NEARLY_FULL_M
    return roads, count


class _Queues:
    """How much room each nearly full road has left, and who wants to drive onto it."""

    def __init__(self, view: View, usages: dict[Lane, _Usage], bound: list[int]) -> None:
        self.room = room = {lane: usage.room for lane, usage in usages.items()}
        self.queuing = {lane for lane, usage in usages.items() if usage.queue_ends < INF}
        self.entrants = defaultdict[Lane, list[_Entrant]](list)
        self.full = [lane for lane in room if lane in self.queuing and room[lane] < _FULL_M]
        self.feeders = defaultdict[Lane, list[_Feeder]](list)
        """The entrants, and those who have left their road. These may yet wait at a line."""
        step = view.rules.step
        for slot in bound:
            course, vehicle = view.course(slot), view.vehicles[slot]
            path, spec, state = course.path, vehicle.spec, vehicle.state
            goal = next(filter(_is_road, path.lanes[path.here + 1 :]), None)
            if goal is None or goal not in room:
                continue
            needs = spec.length + spec.min_gap
            if _is_road(path.lane):
                line = course.lane_start + path.lane.length
                left = line - state.front_low
                can_stop = state.speed_low * (state.speed_low / spec.decel - step) / 2 < left
                self.entrants[goal].append(_Entrant(slot, path.lane, line, left, needs, can_stop))
            else:
                room[goal] -= needs
            if lane := next(filter(_is_road, path.lanes[path.here :: -1]), None):
                self.feeders[goal].append(_Feeder(slot, lane, needs))

    def waited_for_from(self, lane: Lane, start: Lane) -> bool:
        """Tell whether a chain of vehicles that find little room leads from `start` to a road."""
        found = [lane] if lane in self.room else []
        for goal in found:
            for _, road, needs in self.feeders.get(goal, []):
                if _TIGHT * needs > self.room[goal] and road in self.room and road not in found:
                    found.append(road)
        return start in found

    def would_block_a_full_road(self, lane: Lane) -> bool:
        """Tell whether another full road's way out leads over the junction before a queue."""
        junctions = {move.junction for move in lane.incoming}
        feeding = {one.lane.edge for one in self.entrants[lane]}
        ways = (move for road in self.full if road.edge not in feeding for move in road.outgoing)
        return lane in self.queuing and any(move.junction in junctions for move in ways)


class Rings:
    def __init__(self, view: View) -> None:
        self.view, self._due, self._held = view, -INF, list[_Entrant]()
        self.insiders: set[int] = set()
        """The slots of those whom the last look found waiting in a ring."""
        self._usages = new_table(_Usage, len(view.world.speed_limits))
        self._usages_for_python, slots = for_python(_Usage, self._usages), np.zeros(0, np.int32)
        self._survey = load(_survey, view.world, self._usages, slots, slots)

    def _look(self) -> _Queues:
        view, usages = self.view, self._usages_for_python
        crowded, bound = np.empty((2, len(view.vehicles)), np.int32)
        roads, count = self._survey(view.world, self._usages, crowded, bound)
        lanes = (view.course(slot).path.lane for slot in crowded[:roads].tolist())
        return _Queues(view, {lane: usages[lane.number] for lane in lanes}, bound[:count].tolist())

    def keep_open(self, now: float) -> None:
        if now >= self._due:
            queues, self.insiders = self._look(), set()
            self._held = self._outsiders(queues)
            self._due = (
                now + (_PERIOD_S if self.insiders or queues.full else _QUIET_PERIOD_S) - 1e-6
            )
        for slot, lane, line, *_ in self._held:
            vehicle = self.view.vehicles[slot]
            is_there = slot in self.view and self.view.course(slot).path.lane is lane
            if is_there and vehicle.waiting.stood < WATCHDOG_S:
                vehicle.request.stop_at = line - _BEFORE_THE_LINE_M
                vehicle.request.stop_for = FULL_RING

    def _outsiders(self, queues: _Queues) -> list[_Entrant]:
        """Return those to hold. The nearest to the line get what room there is to spare."""
        for lane, feeders in queues.feeders.items():
            self.insiders |= {one.slot for one in feeders if queues.waited_for_from(one.lane, lane)}
        held = []
        for lane, entrants in queues.entrants.items():
            insiders = [one for one in entrants if one.slot in self.insiders]
            spare = queues.room[lane] - max((one.needs for one in insiders), default=-INF)
            if queues.would_block_a_full_road(lane):
                spare = min(spare, queues.room[lane] - _TAIL_ROOM_M)
            for one in sorted(set(entrants) - set(insiders), key=lambda one: (one.left, one.slot)):
                spare -= one.needs
                held += [one] if spare < 0 and one.can_stop else []
        return held
