"""Keep time on how long each vehicle has been held, or has stood."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.motion import rest_after
from sumo_intersafe.control.model.records import (
    BRAKE_HARD,
    CAP,
    INF,
    JUMPED,
    NONE,
    STANDING_MPS,
    Rules,
    Vehicle,
)
from sumo_intersafe.control.model.world import World

LAST_RESORT_S: Final = 20.0
"""A cornered vehicle that has stood this long is moved over on our check alone.

SUMO measures gaps along lanes, and can take a vehicle that we hold on a side road to be in the way.
"""
_SIREN_S: Final = 1.0
"""The same for an emergency vehicle, which by then has stopped looking for the right lane."""
_FORGIVE_S: Final = 3.0
_JAMMED_S: Final = 3.0


@kernel
def keep_time(rules: Rules, vehicle: Vehicle) -> None:
    """Note whether the last cap held the driver back, and for how long caps have done so."""
    waiting, bounds, state = vehicle.waiting, vehicle.bounds, vehicle.state
    if state.fresh:
        waiting.last_commanded = -INF
    elif bounds.held_by != NONE or bounds.pushed_for != NONE:
        waiting.last_commanded = rules.now
    binds = state.speed_high >= bounds.high - 1e-6
    if rules.horizon:
        faster = state.speed_high + vehicle.spec.accel * rules.step * (rules.latency + 1)
        rest = rest_after(rules, state.front_high, state.speed_high, faster, vehicle.spec.decel)
        binds = rest > vehicle.authority.bound
    waiting.held = bounds.action in (CAP, BRAKE_HARD) and binds
    if waiting.held:
        waiting.held_for, waiting.last_held = waiting.held_for + rules.step, rules.now
    elif rules.now - waiting.last_held > _FORGIVE_S:
        waiting.held_for = 0.0
    waiting.stood = waiting.stood + rules.step if state.speed_low < STANDING_MPS else 0.0
    if waiting.stood == 0 or vehicle.route.best_lane_offset == 0:
        waiting.refused_for = NONE
    if waiting.stood or state.fresh or state.surprise == JUMPED:
        waiting.stood_at = state.front_high
    waiting.overdue = waiting.stood > (_SIREN_S if vehicle.driver.blue_light else LAST_RESORT_S)


@kernel
def starved(world: World, vehicle: Vehicle) -> bool:
    """Tell whether a vehicle has been held long enough, for traffic that is not jammed."""
    if vehicle.waiting.held_for < world.rules[0].patience:
        return False
    row = vehicle.bounds.held_by
    return row == NONE or world.vehicles[world.orders[row].first].waiting.stood < _JAMMED_S
