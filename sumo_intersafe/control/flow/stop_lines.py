"""Stop a vehicle short of a junction that it should not enter yet, and not on a crossing."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.certificate.motion import braking_distance
from sumo_intersafe.control.flow.urging import urge
from sumo_intersafe.control.records import INF, PERSON, STOP_LINE
from sumo_intersafe.control.world import World

_SHORT_M: Final = 0.3
_SLOW_MPS: Final = 3.0
_NEAR_M: Final = 15.0


@kernel
def wait_at_lines(world: World) -> None:
    """Hold one that people would stop on a crossing, or that would leap from the wrong lane."""
    rules = world.rules[0]
    for slot in range(rules.slots):
        vehicle = world.vehicles[slot]
        state, route, waiting = vehicle.state, vehicle.route, vehicle.waiting
        if vehicle.driver.leaps and route.swerve != 0:
            waiting.stop_at, waiting.stop_for = route.dead_end - 2 * _SHORT_M, STOP_LINE
        inside = (
            route.admitted
            and route.no_waiting
            and route.stop_line < state.front_low < route.cleared
        )
        slow = state.active and state.speed_low < _SLOW_MPS and state.to_people < _NEAR_M
        if inside and slow and state.people_at == INF:  # it can be through before anyone comes
            urge(rules, vehicle)
        if state.active and state.people_at - _SHORT_M < waiting.stop_at:
            rest = state.front_low + braking_distance(rules, state.speed_low, vehicle.spec.decel)
            if rest < state.people_at:
                waiting.stop_at, waiting.stop_for = state.people_at - _SHORT_M, PERSON
