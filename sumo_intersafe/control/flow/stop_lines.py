"""Stop a vehicle short of a junction that it should not enter yet."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.certificate.motion import braking_distance
from sumo_intersafe.control.flow.urging import urge
from sumo_intersafe.control.records import INF, PERSON, STOP_LINE
from sumo_intersafe.control.world import World

_SHORT_M: Final = 0.3
_SLOW_MPS: Final = 1.0


@kernel
def wait_at_lines(world: World) -> None:
    """Hold one that people would stop on a crossing, or that would leap from the wrong lane."""
    rules = world.rules[0]
    for slot in range(rules.slots):
        vehicle = world.vehicles[slot]
        state, route, waiting = vehicle.state, vehicle.route, vehicle.waiting
        if vehicle.driver.leaps and route.swerve != 0:
            waiting.stop_at, waiting.stop_for = route.dead_end - 2 * _SHORT_M, STOP_LINE
        inside = route.admitted and route.stop_line < state.front_low < route.cleared
        if inside and route.no_waiting and state.among_people and state.people_at == INF:
            braking = state.last_speed - state.speed_low > vehicle.spec.decel * rules.step / 2
            if state.active and (braking or state.speed_low < _SLOW_MPS):
                urge(rules, vehicle)
        if state.active and state.people_at - _SHORT_M < waiting.stop_at:
            rest = state.front_low + braking_distance(rules, state.speed_low, vehicle.spec.decel)
            if rest < state.people_at:
                waiting.stop_at, waiting.stop_for = state.people_at - _SHORT_M, PERSON
