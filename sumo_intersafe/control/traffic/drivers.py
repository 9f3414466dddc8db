"""From measurements to the interval of states that each driver can reach in the next step."""

from typing import Final

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.certificate.backups import carry_on
from sumo_intersafe.control.certificate.motion import (
    advance,
    braking_distance,
    furthest,
    stop_point,
    unhindered,
)
from sumo_intersafe.control.records import (
    BRAKE_HARD,
    CAP,
    INF,
    PACE,
    STANDING_MPS,
    Rules,
    Vehicle,
)

CLAIM_S: Final = 2.0
CLAIM_M: Final = 3.0
"""A moving vehicle claims the road this far past its stopping point, in time plus in distance."""
COAST_S: Final = 1.5
"""An unequipped vehicle is taken to drive on for this long before it brakes."""
_DOUBT_S: Final = 5.0


@kernel
def estimate(rules: Rules, vehicle: Vehicle, position: float, speed: float) -> None:
    """Intersect what a noisy measurement allows with what the last estimate allows."""
    state, spec, action = vehicle.state, vehicle.spec, vehicle.bounds.action
    front = vehicle.route.lane_start + position
    front_low, front_high = front - rules.position_noise, front + rules.position_noise
    speed_low, speed_high = max(speed - rules.speed_noise, 0.0), speed + rules.speed_noise
    if not state.fresh and (front_low < front_high or speed_low < speed_high):
        most = state.speed_high + spec.accel * rules.step
        if action in (CAP, BRAKE_HARD, PACE):
            most = vehicle.bounds.high
        low = max(speed_low, state.speed_low - spec.emergency_decel * rules.step)
        high = min(speed_high, most)
        if low <= high:
            speed_low, speed_high = low, high
        least = min(advance(rules, state.speed_low, speed_low), speed_low * rules.step)
        low = max(front_low, state.front_low + least)
        high = min(front_high, state.front_high + advance(rules, state.speed_high, speed_high))
        if low <= high:
            front_low, front_high = low, high
    state.last_speed = speed_low if state.fresh else state.speed_low
    state.front_low, state.front_high = front_low, front_high
    state.speed_low, state.speed_high = speed_low, speed_high
    if state.fresh:
        state.active, vehicle.driver.doubted_until = True, -INF
    elif speed_low > vehicle.bounds.high + 0.01:  # its car following is not what we took it for
        vehicle.driver.doubted_until = rules.now + _DOUBT_S


@kernel
def predict(rules: Rules, vehicle: Vehicle) -> None:
    """Set the range of the driver's next speed, and how far ahead it lays claim to the road."""
    state, spec, driver = vehicle.state, vehicle.spec, vehicle.driver
    driver.slowest = max(state.speed_low - spec.decel * rules.step, 0.0)
    braking = max(state.speed_high - spec.decel * rules.step, 0.0)
    driver.fastest = max(min(state.speed_high + spec.accel * rules.step, spec.max_speed), braking)
    if driver.wish >= 0:
        bounded = max(min(driver.fastest, driver.wish), braking)
        driver.fastest = bounded if driver.bounded_accel else driver.wish
        if not driver.bounded_decel:
            driver.slowest = min(driver.slowest, driver.wish)
    moving, cruise = state.speed_low >= STANDING_MPS, driver.fastest + spec.accel * COAST_S / 2
    driver.drives_on_to = -INF
    if moving and not spec.equipped:
        stopping = braking_distance(rules, cruise, spec.decel)
        driver.drives_on_to = state.front_high + cruise * COAST_S + stopping
    carry_on(rules, vehicle, cruise)
    driver.claim = stop_point(rules, vehicle, furthest(vehicle, unhindered(vehicle)))
    if moving:
        driver.claim += state.speed_low * CLAIM_S + CLAIM_M
    state.fresh = False


@kernel
def yields(vehicle: Vehicle) -> bool:
    """Tell whether a driver gives way by the rules of the road. A planned turn replaces them."""
    return vehicle.driver.polite and not vehicle.turn.planned
