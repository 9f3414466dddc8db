"""Algorithm 1 for traffic: verify what the drivers may do next, and bound those who must be."""

from typing import Final

from sumo_intersafe.compiled import Record, entry, kernel
from sumo_intersafe.control.certificate.backups import drive_out, drop_idle_backup, set_backup
from sumo_intersafe.control.certificate.motion import (
    fastest_safe,
    furthest_plan,
    hardest_plan,
    misses_by,
    stop_before,
    stop_point,
)
from sumo_intersafe.control.certificate.orders import connect
from sumo_intersafe.control.certificate.schedule import fit
from sumo_intersafe.control.flow.keep_clear import keep_clear, will_wait
from sumo_intersafe.control.flow.lane_swaps import leave_room_to_swap
from sumo_intersafe.control.flow.urging import urge_head
from sumo_intersafe.control.ordering.repairs import claims, move_ahead, settle
from sumo_intersafe.control.world import (
    ADVISE,
    BRAKE_HARD,
    CAP,
    INF,
    LAST_RESORT_S,
    NONE,
    PUSH,
    SLACK_M,
    STEADY,
    World,
)

_DISPUTE_PAUSE_S: Final = 3.0


@kernel
def _respect(world: World, row: int) -> None:
    """Push an arc's first or cap its second, or both, as far as the order needs."""
    clock, arc = world.clock[0], world.arcs[row]
    first, car = world.cars[arc.first], world.cars[arc.second]
    if misses_by(world, arc, first.low, car.high) <= 0:
        return
    floor = first.keep if first.goal > -INF else max(first.v_low - first.decel * clock.step, 0.0)
    if first.equipped and not first.unsafe and floor > first.low:
        enough = not car.bound and misses_by(world, arc, floor, car.high) <= 0
        if enough or misses_by(world, arc, first.low, car.keep) > 0:
            first.low, first.pushed_for = floor, row
            if misses_by(world, arc, floor, car.high) <= 0:
                return
    if not car.equipped:
        car.blocker = row
        return
    if car.goal > -INF and misses_by(world, arc, first.low, car.keep) > SLACK_M:
        set_backup(clock, car, -INF, 0.0)
        car.low, car.pushed_for = car.least, NONE
    slowest = min(car.keep, car.high)
    if misses_by(world, arc, first.low, car.keep) > SLACK_M:
        car.unsafe, slowest = True, hardest_plan(clock, car)[0]
    speed = fastest_safe(world, arc, slowest, car.high, 0.0)
    if speed < car.high or car.blocker == NONE:
        car.high, car.blocker = speed, row
        car.low = min(car.low, speed)


@entry
def bound_speeds(world: World) -> None:
    """Set every car's range of next speeds so that all orders hold."""
    clock = world.clock[0]
    for index in range(clock.car_count):
        car = world.cars[index]
        car.high, car.low = car.free, car.least
        car.blocker, car.pushed_for, car.unsafe, car.outside = NONE, NONE, False, False
        car.walled = False
        if car.wall < INF and car.equipped and car.goal == -INF:
            speed = stop_before(clock, car, car.wall)
            car.high, car.walled = min(car.high, speed), speed < car.high
    for _ in range(3):
        again = False
        for row in range(clock.arc_count):
            if world.arcs[row].live:
                car = world.cars[world.arcs[row].second]
                low, goal = car.low, car.goal
                _respect(world, row)
                again |= car.low < low or car.goal < goal  # those behind it must look again
        if not again:
            break
    for index in range(clock.car_count):
        if world.cars[index].active and world.cars[index].admitted:
            keep_clear(world, world.cars[index])


@kernel
def _mend(world: World) -> bool:
    """Try other orders and backups for the cars that the stored ones would hold back."""
    mended = False
    for row in range(world.clock[0].conflict_count):
        arc = world.arcs[row]
        if not arc.live:
            continue
        first, car = world.cars[arc.first], world.cars[arc.second]
        if car.outside and will_wait(world, arc):
            mended |= move_ahead(world, row, False)
        elif not claims(world, arc):
            continue
        elif car.blocker != NONE and misses_by(world, arc, first.low, car.free) > 0:
            if move_ahead(world, row, True):
                mended = True
            elif (car.unsafe or not car.bound) and not _can_give_way(world, row):
                mended |= drive_out(world, row, car.keep if car.unsafe else car.free)
        elif not arc.trails and ((first.bound and not car.bound) or car.turn < first.turn < INF):
            mended |= move_ahead(world, row, False)
    return mended


@kernel
def _can_give_way(world: World, row: int) -> bool:
    arc = world.arcs[row]
    first, second = world.cars[arc.first], world.cars[arc.second]
    return first.yields and misses_by(world, world.arcs[row ^ 1], second.low, first.keep) <= 0


@kernel
def verify(world: World) -> int:
    """Check the certificate against the drivers' inputs. Report the cars that need the solver."""
    clock, cars = world.clock[0], world.cars
    leave_room_to_swap(world)
    connect(world)
    for index in range(clock.car_count):
        cars[index].stuck = False
    for row in range(clock.conflict_count, clock.arc_count):
        if fit(world, row) != NONE:
            cars[world.arcs[row].second].stuck = True
    settle(world, 0, clock.conflict_count)
    for row in range(clock.conflict_count):
        arc = world.arcs[row]
        if arc.live and arc.loose and fit(world, row) != NONE:
            cars[arc.second].stuck = True
    for index in range(clock.car_count):
        if cars[index].active and cars[index].goal > -INF:
            drop_idle_backup(world, cars[index])
    bound_speeds(world)
    if _mend(world):
        bound_speeds(world)
    count = 0
    for index in range(clock.car_count):
        car = cars[index]
        if not (car.active and car.equipped) or clock.now < car.next_dispute - _grace(car):
            continue
        contested = car.blocker != NONE and not world.arcs[car.blocker].trails
        begins = contested and not car.outside and car.waited == 0 and car.high < car.v_high
        if car.stuck or begins or (contested and car.unsafe and car.v_high > 0):
            car.next_dispute = clock.now + _DISPUTE_PAUSE_S
            world.work[1, count] = index
            count += 1
    return count


@kernel
def _grace(car: Record) -> float:
    """An unsafe car need not wait out the pause between disputes."""
    return _DISPUTE_PAUSE_S if car.unsafe and car.v_high > 0 else 0.0


@kernel
def _guard_against_emergency_stops(world: World) -> None:
    """Find the cars whose drivers would endanger cross traffic by braking harder than `decel`."""
    clock = world.clock[0]
    for row in range(clock.conflict_count):
        arc = world.arcs[row]
        car = world.cars[arc.first]
        abrupt = max(car.v_low - car.emergency_decel * clock.step, 0.0)
        open_ = arc.live and not arc.trails and car.steady_for == NONE and abrupt < car.low
        if open_ and misses_by(world, arc, abrupt, world.cars[arc.second].high) > SLACK_M:
            car.steady_for = row


@kernel
def _choose_action(car: Record) -> int:
    if not car.equipped:
        return 0
    if car.unsafe and car.high < car.keep:
        return BRAKE_HARD
    if car.pushed_for != NONE:
        return PUSH
    advised = max(car.advice, car.keep)
    if advised < car.high:
        car.high = advised
        return ADVISE
    if car.blocker != NONE or car.walled:
        return CAP
    return STEADY if car.steady_for != NONE and not car.wary else 0


@entry
def conclude(world: World) -> tuple[int, int]:
    """Report each car that needs a command or urging on, and list those that keep their lane.

    Return the number of each.
    """
    clock, cars = world.clock[0], world.cars
    for index in range(clock.car_count):
        car = cars[index]
        car.steady_for = NONE
        if car.active and car.bound:
            urge_head(world, car)
    _guard_against_emergency_stops(world)
    count, locked = 0, 0
    for index in range(clock.car_count):
        car = cars[index]
        if not (car.active and car.equipped):
            continue
        car.action = _choose_action(car)
        rest = stop_point(clock, car, furthest_plan(car, car.high))
        watched = car.in_company or (clock.sublanes and car.stood > LAST_RESORT_S)
        if watched and rest > car.lock_from and car.s_low < car.lock_to:
            world.work[0, locked] = index
            locked += 1
        urged = clock.now < car.urged_until or car.turn < INF
        urged = urged and car.polite and not car.near_people
        if car.action or urged:
            line = world.report[count]
            line[0], line[1], line[2] = (
                index,
                car.low if car.action == PUSH else car.high,
                car.action,
            )
            line[3], line[4], line[5] = car.free, NONE, NONE
            line[6], line[7] = urged, car.unsafe and car.v_high > 0
            row = car.pushed_for if car.action == PUSH else car.blocker
            if car.action == STEADY:
                row = car.steady_for
            if row != NONE and car.action != ADVISE:
                arc = world.arcs[row]
                line[4], line[5] = arc.first + arc.second - index, arc.area
            count += 1
    return count, locked


@entry
def decide(world: World) -> tuple[int, tuple[int, int]]:
    """Return the number of disputes, and if there are none, what `conclude` returns."""
    disputes = verify(world)
    return disputes, (0, 0) if disputes else conclude(world)
