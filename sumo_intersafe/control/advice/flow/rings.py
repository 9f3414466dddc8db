"""Keep the last free space in a ring of full roads for those who are in the ring already.

Roads are in a ring if someone on each wants the next. While one of them has room, all can move up
in turn. A vehicle from outside that took this room would lock them for good.

So could one who stood in a junction for want of room, across the way out of another full road.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from sumo_intersafe.control.advice.flow.wait_graph import WATCHDOG_S
from sumo_intersafe.control.model.records import FULL_RING, INF, Spec
from sumo_intersafe.control.model.view import View
from sumo_intersafe.geometry.network import Lane

_PERIOD_S = 1.0
_QUIET_PERIOD_S = 3.0
_QUEUING_MPS = 1.0
_SHORT_ROAD_M = 10.0
"""A shorter road counts as part of its junctions."""
_NEARLY_FULL_M = 30.0
_TIGHT = 3
"""A road with room for fewer vehicles than this may be full before anyone can stop."""
_FULL_M = 10.0
_TAIL_ROOM_M = 2.0
"""One who turns sweeps the first metres of the roads beside its way."""
_BEFORE_THE_LINE_M = 0.3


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


class _Queues:
    """How much room each nearly full road has left, and who wants to drive onto it."""

    def __init__(self, view: View) -> None:
        room, self.queuing = _room(view)
        self.room, self.entrants = room, defaultdict[Lane, list[_Entrant]](list)
        self.full = [lane for lane in room if lane in self.queuing and room[lane] < _FULL_M]
        self.feeders = defaultdict[Lane, list[_Feeder]](list)
        """The entrants, and those who have left their road. These may yet wait at a line."""
        step = view.rules.step
        for course in view.courses() if len(room) > 1 else ():
            slot = course.slot
            path, vehicle = course.path, view.vehicles[slot]
            spec, state = vehicle.spec, vehicle.state
            goal = next(filter(_is_road, path.lanes[path.here + 1 :]), None)
            if goal is None or goal not in room:
                continue
            if _is_road(path.lane):
                line = course.lane_start + path.lane.length
                left = line - state.front_low
                can_stop = state.speed_low * (state.speed_low / spec.decel - step) / 2 < left
                entrant = _Entrant(slot, path.lane, line, left, _needs(spec), can_stop)
                self.entrants[goal].append(entrant)
            else:
                room[goal] -= _needs(spec)
            for lane in [*filter(_is_road, path.lanes[: path.here + 1])][-1:]:
                self.feeders[goal].append(_Feeder(slot, lane, _needs(spec)))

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


def _is_road(lane: Lane) -> bool:
    return not lane.internal and lane.length > _SHORT_ROAD_M


def _needs(spec: Spec) -> float:
    return spec.length + spec.min_gap


def _room(view: View) -> tuple[dict[Lane, float], Collection[Lane]]:
    """Return the room on each nearly full road, and the roads on which someone queues.

    Further on a long road, some may be out of view.
    """
    used, queue_ends = defaultdict[Lane, float](float), dict[Lane, float]()
    for course in view.courses():
        if _is_road(lane := course.path.lane):
            used[lane] += course.body.length + course.limits.min_gap
            state = view.vehicles[course.slot].state
            rear = state.front_low - course.lane_start - course.body.length
            if state.speed_low < _QUEUING_MPS and rear < queue_ends.get(lane, INF):
                queue_ends[lane] = rear
    room = (
        (lane, min(lane.length - taken, queue_ends.get(lane, INF))) for lane, taken in used.items()
    )
    return {lane: left for lane, left in room if left < _NEARLY_FULL_M}, queue_ends


class Rings:
    def __init__(self, view: View) -> None:
        self.view, self._due, self._held = view, -INF, list[_Entrant]()
        self.insiders: set[int] = set()
        """The slots of those whom the last look found waiting in a ring."""

    def keep_open(self, now: float) -> None:
        if now >= self._due:
            queues, self.insiders = _Queues(self.view), set()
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
