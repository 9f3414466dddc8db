"""Ask vehicles that may not change lane whether they want to."""

import math
from collections.abc import Collection

from traci import constants as tc

from sumo_intersafe.control.model.messages import Course, LaneWish
from sumo_intersafe.control.model.records import AT_THE_END_M, Vehicle
from sumo_intersafe.geometry.network import Lane
from sumo_intersafe.geometry.passages import LATERAL_STEP_M
from sumo_intersafe.simulation.sensing.courses import Navigator
from sumo_intersafe.simulation.sensing.fleet import Fleet
from sumo_intersafe.simulation.sensing.slants import read_slant
from sumo_intersafe.simulation.sensing.vehicles import KnownVehicle

_POLL_S = 0.3
_DIRECTIONS = ((1, tc.LCA_LEFT), (-1, tc.LCA_RIGHT))
_LATERAL_SPEED_MPS = 1.0
_STANDING_MPS = 0.1
_QUEUING_MPS = 3.0
_LAST_CALL_M = 5.0
_OVER_THE_LINE_M = 0.2
_WELL_INSIDE_M = 0.01
_FOR_THE_ROUTE, _WITHIN_THE_LANE = 0b11, 0b11 << 10
"""The bits of the lane change mode by which the user allows such moves."""


class LaneWishes:
    def __init__(self, navigator: Navigator, fleet: Fleet) -> None:
        self.navigator, self.fleet, self.link = navigator, fleet, navigator.link
        self._period = max(round(_POLL_S / self.link.step_length), 1)
        self._slow_period = 4 * self._period
        self._reach = _LATERAL_SPEED_MPS * self.link.step_length
        self._step = 0
        self._wishing: list[KnownVehicle] = []

    def collect(
        self,
        locked: Collection[KnownVehicle],
        gated: Collection[KnownVehicle],
        stranded: list[KnownVehicle],
        rows: list[Vehicle],
    ) -> list[LaneWish]:
        """Return the wishes. Those who see a gap or have stood for long come first, in turns.

        One who is being sent over keeps its turn, as it gathers sideways speed only step by step.
        The `gated` need permission, and the `locked` had none in the last step. `rows` are the
        controller's.
        """
        self._step += 1
        if not (self._wishing or gated or stranded):
            return []
        for vehicle in self._wishing:
            if vehicle not in locked:
                vehicle.last_permission = self._step
        if self._step % self._period:
            gated, stranded = gated if not self.navigator.timed else [], []
        asked, self._wishing, wishes = dict.fromkeys([*self._wishing, *gated, *stranded]), [], []
        for vehicle in asked:
            course = vehicle.course
            if not course:
                continue
            overdue = rows[course.slot].waiting.overdue
            back = self._must_get_back(vehicle, course.path.lane)
            direction, blocked = (
                ((back > 0) - (back < 0), False)
                if back
                else self._direction(vehicle, course, overdue)
            )
            if not direction:
                continue
            # A gap in the traffic may be gone before we hear of it, so a pressing wish stands.
            pressing = course.path.best_lane_offset or self._period == 1 or self.navigator.sublanes
            refused = vehicle.last_permission < self._step
            if pressing and blocked and refused and self._step % self._slow_period:
                # In a queue, though, a gap lasts long enough.
                pressing = self.link.ask["getSpeed"](vehicle.name) > _QUEUING_MPS
            if blocked and not pressing:
                continue
            forced = back or (self._last_resort(vehicle, course, direction) if overdue else 0.0)
            shift = forced or direction * max(self._reach, LATERAL_STEP_M)
            if moved := self._moved(vehicle, course, shift):
                self._wishing.append(vehicle)
                wish = LaneWish(moved, not blocked, forced, self._instead(vehicle, course, shift))
                turn = -vehicle.last_permission if forced else vehicle.last_permission
                wishes.append((not forced, blocked and not overdue, turn, course.slot, wish))
        return [wish for *_, wish in sorted(wishes)] if wishes else []

    def _instead(self, vehicle: KnownVehicle, course: Course, shift: float) -> Course | None:
        """No mode permits one side only, and inside a junction SUMO ignores cross traffic.

        By sublanes, a driver who changes its mind gets only a little way in a step.
        """
        if self.navigator.sublanes or not course.path.lane.internal:
            return None
        return self._moved(vehicle, course, -shift)

    def _last_resort(self, vehicle: KnownVehicle, course: Course, direction: int) -> float:
        """Return how far from the kerb to move one that nothing else gets on, or 0."""
        path, navigator = course.path, self.navigator
        dead_end = path.here == len(path.lanes) - 1 and direction * path.best_lane_offset > 0
        if not (dead_end or navigator.sublanes):
            return 0.0
        left = path.lane.length - self.link.ask["getLanePosition"](vehicle.name)
        if dead_end:
            if not (left < 2 * AT_THE_END_M and vehicle.lane_mode & _FOR_THE_ROUTE):
                return 0.0
            if navigator.timed and not self.fleet.acts_next(vehicle):
                return 0.0  # a timed change between two action steps corrupts SUMO's lanes
            if abs(path.best_lane_offset) > 1 and self._would_face_someone(
                vehicle, path.lane, direction
            ):
                return 0.0
            if navigator.sublanes and self._alongside(vehicle, path.lane, direction):
                # Half a move towards a neighbour leaves neither a way on, until it is taken back.
                begun = direction * self.link.ask["getLateralLanePosition"](vehicle.name)
                return -direction * min(begun, self._reach) if begun > _WELL_INSIDE_M else 0.0
            return direction * self._reach
        if left < _OVER_THE_LINE_M and vehicle.lane_mode & _WITHIN_THE_LANE:
            way = direction * self._way_back_in(vehicle, path.lane)
            return direction * min(max(way, 0.0), self._reach)
        return 0.0

    def _must_get_back(self, vehicle: KnownVehicle, lane: Lane) -> float:
        """Return the next move of one who sticks out of its lane where there is no room for that.

        That is towards oncoming traffic, or on a way through whose exit has no lane on that side
        which it may use. SUMO would stop it at the exit, and by then others may stand too close.
        """
        move = lane.movement
        if not (self.navigator.sublanes and (move or lane.opposite)):
            return 0.0
        if not vehicle.lane_mode & _WITHIN_THE_LANE:
            return 0.0
        if vehicle.kind.body.width >= lane.width or vehicle.steered(self.link.time):
            return 0.0
        way = self._way_back_in(vehicle, lane)
        if move:
            beside = move.exit.index - (1 if way > 0 else -1)
            lanes = self.navigator.network.edges[move.exit.edge]
            usable = 0 <= beside < len(lanes) and lanes[beside].allows(vehicle.kind.vehicle_class)
            has_room = usable and len(move.via) == 1
        else:
            has_room = way > 0
        return 0.0 if has_room else min(max(way, -self._reach), self._reach)

    def _alongside(self, vehicle: KnownVehicle, lane: Lane, lanes_away: int) -> list[str]:
        """Return who is level with a vehicle at the end of its lane, if only by its tail."""
        api, position = self.link.api, self.link.ask["getLanePosition"]
        beside = self.navigator.network.edges[lane.edge][lane.index + lanes_away]
        rear = position(vehicle.name) - vehicle.kind.body.length
        on, ways = api.lane.getLastStepVehicleIDs, [m.via[0] for m in beside.outgoing if m.via]
        level = [name for name in on(beside.id) if position(name) > rear]
        inside = (name for way in ways for name in on(way.id))
        return level + [name for name in inside if position(name) < api.vehicle.getLength(name)]

    def _would_face_someone(self, vehicle: KnownVehicle, lane: Lane, direction: int) -> bool:
        """Tell whether someone beyond the next lane needs it too. Neither could then get on."""
        others = map(self.fleet.vehicles.get, self._alongside(vehicle, lane, 2 * direction))
        return any(
            one and one.course and one.course.path.best_lane_offset * direction < 0
            for one in others
        )

    def _way_back_in(self, vehicle: KnownVehicle, lane: Lane) -> float:
        """SUMO stops one who sticks out of a lane that has no neighbour ahead, until it is in."""
        position = self.link.ask["getLateralLanePosition"](vehicle.name)
        over = abs(position) + (vehicle.kind.body.width - lane.width) / 2
        return math.copysign(over + _WELL_INSIDE_M, -position) if over > 0 else 0.0

    def _direction(self, vehicle: KnownVehicle, course: Course, overdue: bool) -> tuple[int, bool]:
        """Return which way a vehicle wants to go, and whether other traffic is in the way.

        A blue light leaves drivers without a wish to follow their route, or with one to keep to the
        centre of the wrong lane. So one who is `overdue` there goes the way that it needs.
        """
        lane = course.path.lane
        if vehicle.lane_request and self.link.time <= vehicle.lane_request.until:
            target = vehicle.lane_request.lane
            return (target > lane.index) - (target < lane.index), False
        if vehicle.sublane_request is not None:
            return 1 if vehicle.sublane_request > self.fleet.across_edge(vehicle) else -1, False
        count = len(self.navigator.network.edges[lane.edge])
        best_lane_offset = course.path.best_lane_offset if overdue else 0
        for direction, bit in _DIRECTIONS:
            has_room = 0 <= lane.index + direction < count or self.navigator.sublanes
            if has_room and not (
                direction * best_lane_offset < 0 and course.path.lanes[-1] is lane
            ):
                state = self.link.api.vehicle.getLaneChangeState(vehicle.name, direction)[0]
                if state & bit:
                    return direction, bool(state & tc.LCA_BLOCKED)
        if best_lane_offset:
            return (best_lane_offset > 0) - (best_lane_offset < 0), True
        if self.navigator.sublanes and self.link.ask["getSpeed"](vehicle.name) < _STANDING_MPS:
            way = self._way_back_in(vehicle, lane)
            return (way > 0) - (way < 0), False
        return 0, False

    def _tail_in_junction(self, vehicle: KnownVehicle, course: Course) -> bool:
        """A change now would bend a jointed body in ways that are hard to foresee, so it waits.

        One that stands cannot wait: it may be standing because it has not changed yet.
        """
        lane = course.path.lane
        if not lane.internal and self.link.ask["getSpeed"](vehicle.name) == 0:
            return False
        position = self.link.ask["getLanePosition"](vehicle.name)
        return lane.internal or position < min(course.body.length, lane.length - _LAST_CALL_M)

    def _moved(self, vehicle: KnownVehicle, old: Course, shift: float) -> Course | None:
        navigator, lane, direction = self.navigator, old.path.lane, 1 if shift > 0 else -1
        lanes = navigator.network.edges[lane.edge]
        beside = lanes[lane.index + direction] if 0 <= lane.index + direction < len(lanes) else None
        if navigator.sublanes:
            position = self.link.ask["getLateralLanePosition"](vehicle.name) + shift
            if beside and abs(position) > lane.width / 2:
                position -= direction * (lane.width + beside.width) / 2
                lane = beside
            body = navigator.body(vehicle, lane, navigator.lateral_step(position))
        elif beside:
            lane, body = (
                beside,
                navigator.body(vehicle, beside, -direction if navigator.timed else 0),
            )
        else:
            return None
        if lane is not old.path.lane and old.body.tractor and self._tail_in_junction(vehicle, old):
            return None
        driven = old.path.lanes[: old.path.here]
        course, slant = (
            navigator.place(vehicle, old.slot, lane, body, old.lane_start, driven),
            old.slant,
        )
        if navigator.sublanes:
            slant = read_slant(self.link, vehicle.name, old, navigator.network.left_hand, shift)
        return course and course._replace(slant=slant)
