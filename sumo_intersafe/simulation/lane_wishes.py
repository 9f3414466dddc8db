"""Ask vehicles that may not change lane whether they want to."""

from traci import constants as tc

from sumo_intersafe.control.messages import Placement
from sumo_intersafe.simulation.fleet import Vehicle
from sumo_intersafe.simulation.placing import LATERAL_STEP_M, Placer

_POLL_S = 0.3
_DIRECTIONS = ((1, tc.LCA_LEFT), (-1, tc.LCA_RIGHT))
_LATERAL_SPEED_MPS = 1.0
_STANDING_MPS = 0.1
_QUEUING_MPS = 3.0
_LAST_CALL_M = 5.0


class LaneWishes:
    def __init__(self, placer: Placer) -> None:
        self.placer, self.link = placer, placer.link
        self._period = max(round(_POLL_S / self.link.step_length), 1)
        self._slow_period = 4 * self._period
        self._step = 0
        self._wishing: list[Vehicle] = []

    def collect(self, locked: list[Vehicle], time: float) -> list[tuple[Placement, bool]]:
        """Return where each would be, and whether it sees a gap; those who do come first, in turns.

        Only those who had a wish are asked every step.
        """
        self._step += 1
        if not (locked or self._wishing):
            return []
        for vehicle in self._wishing:
            if vehicle not in locked:
                vehicle.last_leave = self._step
        if self._step % self._period:
            locked = []
        asked, self._wishing, wishes = (
            dict.fromkeys(self._wishing + locked),
            [],
            list[tuple[bool, int, Placement]](),
        )
        for vehicle in asked:
            placement = vehicle.placement
            if not placement:
                continue
            direction, blocked = self._direction(vehicle, placement, time)
            # A gap in the traffic may be gone before we hear of it, so a pressing wish stands.
            pressing = placement.path.swerve or self._period == 1 or self.placer.sublanes
            refused = vehicle.last_leave < self._step
            if direction and pressing and blocked and refused and self._step % self._slow_period:
                # In a queue, though, a gap lasts long enough.
                pressing = self.link.read("getSpeed", [vehicle.name])[0] > _QUEUING_MPS
            means_it = direction and (pressing or not blocked)
            if means_it and (wish := self._moved(vehicle, placement, direction)):
                self._wishing.append(vehicle)
                wishes.append((blocked, vehicle.last_leave, wish))
        return [(wish, not blocked) for blocked, _, wish in sorted(wishes)]

    def _direction(self, vehicle: Vehicle, placement: Placement, time: float) -> tuple[int, bool]:
        """Return which way a vehicle wants to go, and whether other traffic is in the way."""
        lane = placement.path.lane
        if vehicle.lane_request and time <= vehicle.lane_request[1]:
            target = vehicle.lane_request[0]
            return (target > lane.index) - (target < lane.index), False
        count = len(self.placer.network.edges[lane.edge])
        for direction, bit in _DIRECTIONS:
            if 0 <= lane.index + direction < count or self.placer.sublanes:
                state = self.link.api.vehicle.getLaneChangeState(vehicle.name, direction)[0]
                if state & bit:
                    return direction, bool(state & tc.LCA_BLOCKED)
        if self.placer.sublanes and self.link.read("getSpeed", [vehicle.name])[0] < _STANDING_MPS:
            # SUMO stops one who sticks out of a lane that has no neighbour ahead, until it is in.
            position = self.link.read("getLateralLanePosition", [vehicle.name])[0]
            if abs(position) + vehicle.kind.body.width / 2 > lane.width / 2:
                return (1 if position < 0 else -1), False
        return 0, False

    def _tail_in_junction(self, vehicle: Vehicle, placement: Placement) -> bool:
        """A change now would bend a jointed body in ways that are hard to foresee, so it waits."""
        lane = placement.path.lane
        position = self.link.read("getLanePosition", [vehicle.name])[0]
        return lane.internal or position < min(placement.body.length, lane.length - _LAST_CALL_M)

    def _moved(self, vehicle: Vehicle, old: Placement, direction: int) -> Placement | None:
        placer, lane = self.placer, old.path.lane
        lanes = placer.network.edges[lane.edge]
        beside = lanes[lane.index + direction] if 0 <= lane.index + direction < len(lanes) else None
        if placer.sublanes:
            shift = max(_LATERAL_SPEED_MPS * self.link.step_length, LATERAL_STEP_M)
            position = self.link.read("getLateralLanePosition", [vehicle.name])[0]
            position += direction * shift
            if beside and abs(position) > lane.width / 2:
                position -= direction * (lane.width + beside.width) / 2
                lane = beside
            body = placer.body(vehicle, lane, placer.lateral_step(position))
        elif beside:
            lane, body = beside, placer.body(vehicle, beside, -direction if placer.lateral else 0)
        else:
            return None
        if lane is not old.path.lane and old.body.tractor and self._tail_in_junction(vehicle, old):
            return None
        driven = old.path.lanes[: old.path.here]
        return placer.place(vehicle, old.slot, lane, body, old.lane_start, driven)
