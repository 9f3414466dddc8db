"""Keep a tram rolling that is about to reverse on a two-way lane, until its tail is clear.

SUMO brakes a rail vehicle whose route turns back, and swaps its ends as soon as it stands. If the
tail is still in a junction, the new front appears there, across the others' way.
"""

from sumo_intersafe.control.model.messages import Command, Course
from sumo_intersafe.control.model.records import NONE, PUSH, REVERSAL, STANDING_MPS
from sumo_intersafe.control.model.visits import Traffic
from sumo_intersafe.geometry.network import Network

_RAIL = {"tram", "subway", "rail", "rail_urban", "rail_electric", "rail_fast", "cable_car"}
_ROLLING_MPS = 2.0


def _turns_back(course: Course) -> bool:
    path = course.path
    onward = next((lane.edge for lane in path.lanes[path.here + 1 :] if not lane.internal), None)
    return path.vehicle_class in _RAIL and onward == path.lane.reverse_edge


class Reversals:
    def __init__(self, traffic: Traffic, network: Network) -> None:
        self.traffic = traffic
        self._stretches = {lane.two_way: None for lane in network.lanes.values() if lane.two_way}

    def put_off(self, commands: list[Command]) -> None:
        """Add or replace commands, within the speeds that the certificate has verified."""
        for stretch in self._stretches:
            for slot, *_ in self.traffic.conflicts.visits_at(stretch):
                if push := self._push(slot):
                    commands[:] = [*(one for one in commands if one.slot != slot), push]

    def _push(self, slot: int) -> Command | None:
        course, vehicle = self.traffic.tracked[slot].course, self.traffic.tables.vehicles[slot]
        spec, state, bounds = vehicle.spec, vehicle.state, vehicle.bounds
        clear = course.lane_start + spec.length + self.traffic.apron
        has_room = clear < min(course.stop, course.lane_start + course.path.lane.length)
        if not (state.front_low < clear and has_room and _turns_back(course)):
            return None
        slowing = state.speed_low - spec.decel * self.traffic.tables.rules.step
        speed = min(max(_ROLLING_MPS, bounds.low), bounds.high)
        is_free = spec.equipped and vehicle.driver.wish != 0 and speed > STANDING_MPS
        if not (is_free and slowing < _ROLLING_MPS):
            return None
        return Command(slot, speed, PUSH, speed, NONE, NONE, REVERSAL)
