"""From measurements to the interval of states that each driver can reach in the next step."""

from typing import Final

from sumo_intersafe.compiled import Array, Record, entry, kernel
from sumo_intersafe.control.certificate.backups import set_backup
from sumo_intersafe.control.certificate.motion import (
    advance,
    braking_distance,
    furthest_plan,
    stop_point,
)
from sumo_intersafe.control.policies.pacing import pace
from sumo_intersafe.control.world import (
    ADVISE,
    BRAKE_HARD,
    CAP,
    INF,
    NONE,
    STANDING_MPS,
    World,
)

CLAIM_S: Final = 2.0
CLAIM_M: Final = 3.0
"""A moving car lays claim to areas this far past its stopping point, in time plus in distance."""
_COAST_S: Final = 1.5
_FORGIVE_S: Final = 3.0
_DOUBT_S: Final = 5.0


@kernel
def _start(car: Record) -> None:
    car.active, car.fresh = True, False
    car.goal, car.coast, car.advice, car.turn = -INF, -INF, INF, INF
    car.high, car.doubted_until = INF, -INF
    car.waited, car.stood, car.next_dispute, car.urged_until = 0.0, 0.0, -INF, -INF


@kernel
def _estimate(clock: Record, car: Record, position: float, speed: float) -> None:
    """Intersect what a noisy measurement allows with what the last estimate allows."""
    s_low, s_high = position - clock.position_noise, position + clock.position_noise
    v_low, v_high = max(speed - clock.speed_noise, 0.0), speed + clock.speed_noise
    if not car.fresh and (s_low < s_high or v_low < v_high):
        most = car.v_high + car.accel * clock.step
        if car.action == CAP or car.action == BRAKE_HARD or car.action == ADVISE:
            most = car.high
        low, high = max(v_low, car.v_low - car.emergency_decel * clock.step), min(v_high, most)
        if low <= high:
            v_low, v_high = low, high
        low = max(s_low, car.s_low + min(advance(clock, car.v_low, v_low), v_low * clock.step))
        high = min(s_high, car.s_high + advance(clock, car.v_high, v_high))
        if low <= high:
            s_low, s_high = low, high
    car.last_speed = v_low if car.fresh else car.v_low
    car.s_low, car.s_high, car.v_low, car.v_high = s_low, s_high, v_low, v_high


@kernel
def _keep_time(clock: Record, car: Record) -> None:
    """Note whether the last cap held the driver back, and for how long caps have done so."""
    if car.v_low > car.high + 0.01:  # its car following is not what we took it for
        car.doubted_until = clock.now + _DOUBT_S
    capped = car.action == CAP or car.action == BRAKE_HARD
    car.bound = capped and car.v_high >= car.high - 1e-6
    if car.bound:
        car.waited, car.last_bound = car.waited + clock.step, clock.now
    elif clock.now - car.last_bound > _FORGIVE_S:
        car.waited = 0.0
    car.stood = car.stood + clock.step if car.v_low < STANDING_MPS else 0.0


@kernel
def predict(clock: Record, car: Record) -> None:
    """Set the range of the driver's next speed."""
    car.least = max(car.v_low - car.decel * clock.step, 0.0)
    slowest = max(car.v_high - car.decel * clock.step, 0.0)
    car.free = max(min(car.v_high + car.accel * clock.step, car.max_speed), slowest)
    if car.wish >= 0:
        car.free = max(min(car.free, car.wish), slowest) if car.bounded_accel else car.wish
        if not car.bounded_decel:
            car.least = min(car.least, car.wish)
    car.high, car.low = car.free, car.least
    car.advice, car.yields = pace(clock, car), car.polite and car.turn == INF
    moving = car.v_low >= STANDING_MPS
    if car.equipped:
        parked = car.v_high == 0 and car.keep == 0  # as near its goal as the backup gets it
        if parked or car.s_high + braking_distance(clock, car.v_high, car.decel) >= car.goal:
            car.goal = -INF
        set_backup(clock, car, car.goal, car.cruise)
    else:
        car.keep, car.cruise, car.coast = car.free, car.free + car.accel * _COAST_S / 2, -INF
        if moving:
            braking = braking_distance(clock, car.cruise, car.decel)
            car.coast = car.s_high + car.cruise * _COAST_S + braking
    car.claim = stop_point(clock, car, furthest_plan(car, car.free))
    if moving:
        car.claim += car.v_low * CLAIM_S + CLAIM_M


@entry
def sense(world: World, now: float, slots: Array, positions: Array, speeds: Array) -> int:
    """Take in a snapshot. Report the cars that come to a junction or have left one."""
    clock = world.clock[0]
    clock.now, clock.arc_count = now, clock.conflict_count
    count = 0
    for index in range(len(slots)):
        car = world.cars[slots[index]]
        _estimate(clock, car, car.lane_start + positions[index], speeds[index])
        if car.fresh:
            _start(car)
        _keep_time(clock, car)
        predict(clock, car)
        car.action, car.blocker, car.wall = 0, NONE, INF
        car.near_people, car.wary = False, False
        if car.claim > car.gate or car.s_low > car.leave:
            world.work[1, count] = slots[index]
            count += 1
    return count
