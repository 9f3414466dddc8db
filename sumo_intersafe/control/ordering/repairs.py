"""Mend the stored orders without the solver, where that holds back no moving driver.

A newcomer is put last. When it needs an area sooner, it swaps places with those who have no use
for the area yet. Everything else is a dispute, which the solver decides.
"""

from typing import Final

from sumo_intersafe.compiled import Record, kernel
from sumo_intersafe.control.certificate.backups import drive_out, set_backup
from sumo_intersafe.control.certificate.motion import (
    hardest_plan,
    hold_point,
    lateness,
    misses_by,
    plan_at,
)
from sumo_intersafe.control.certificate.schedule import fit, swap, swap_back
from sumo_intersafe.control.world import INF, NONE, SLACK_M, STANDING_MPS, World

_NO: Final = 0
_IF_UNNOTICED: Final = 1
_IF_IT_CAN_STOP: Final = 2
_MAX_SWAPS: Final = 24
_RETRY_S: Final = 0.45
_PLATOON_GAP_M: Final = 5.0
_IDLE_S: Final = 0.5
_JAMMED_S: Final = 3.0


@kernel
def _possible(world: World, arc: Record) -> bool:
    first, second = world.cars[arc.first], world.cars[arc.second]
    lead_speed = first.keep if first.goal > -INF else first.low
    return misses_by(world, arc, lead_speed, second.keep) <= SLACK_M


@kernel
def _least_lateness(world: World, arc: Record) -> float:
    first, second = world.cars[arc.first], world.cars[arc.second]
    return lateness(world, arc, plan_at(first, first.low), hardest_plan(world.clock[0], second))


@kernel
def _lacks_room(one: Record, other: Record) -> bool:
    """Tell whether two stand, one of them stranded. Its hold line asks for room to change lane."""
    stand = max(one.v_low, other.v_low) < STANDING_MPS
    return bool(stand and (one.swerve == 0) != (other.swerve == 0))


@kernel
def settle(world: World, start: int, end: int) -> None:
    """Choose an order for each new pair in a range of arcs, the forced ones first."""
    arcs = world.arcs
    for forced in (True, False):
        for row in range(start, end, 2):
            if not arcs[row].fresh:
                continue
            usual, opposite = _possible(world, arcs[row]), _possible(world, arcs[row + 1])
            if forced and usual and opposite:
                continue
            first, second = world.cars[arcs[row].first], world.cars[arcs[row].second]
            if usual and opposite:
                usual = not second.turn < first.turn < INF
            elif not (usual or opposite) and arcs[row].prospective:  # nobody is in danger yet
                arcs[row].fresh, arcs[row + 1].fresh = False, False
                continue
            elif not (usual or opposite) and _lacks_room(first, second):
                usual = first.swerve != 0
            elif not (usual or opposite):
                usual = _least_lateness(world, arcs[row]) <= _least_lateness(world, arcs[row + 1])
            chosen = row if usual else row + 1
            arcs[row].fresh, arcs[row + 1].fresh = False, False
            swap(world, chosen ^ 1)
            if fit(world, chosen) != NONE and not forced:
                swap(world, chosen)
                fit(world, chosen ^ 1)


@kernel
def claims(world: World, arc: Record) -> bool:
    """Tell whether the second will soon want a place that the first has not left yet."""
    first, car = world.cars[arc.first], world.cars[arc.second]
    limit = hold_point(world.pool, arc, first.s_low)
    if first.outside and car.v_low > STANDING_MPS:  # a platoon keeps the junction as a whole
        limit = min(limit, car.way_in - _PLATOON_GAP_M)
    return bool(car.claim > limit)


@kernel
def starved(world: World, car: Record) -> bool:
    """Tell whether a car has been held long enough, for traffic that is getting out of its way."""
    if car.waited < world.clock[0].patience:
        return False
    return car.blocker == NONE or bool(world.cars[world.arcs[car.blocker].first].stood < _JAMMED_S)


@kernel
def _gives_way(world: World, arc: Record) -> bool:
    """Tell whether the first's own driver is going to wait for the second."""
    first = world.cars[arc.first]
    return bool(first.yields and first.s_low <= arc.waits_at)


@kernel
def _consent(world: World, row: int) -> int:
    """Return on what terms an arc's second may go before its first."""
    arc = world.arcs[row]
    first, second = world.cars[arc.first], world.cars[arc.second]
    if not second.equipped or (first.stood > _IDLE_S and not first.bound and first.waited == 0):
        return _IF_IT_CAN_STOP
    if first.turn < INF and second.turn < INF:
        return _IF_IT_CAN_STOP if second.turn < first.turn else _NO
    if starved(world, second) and second.waited > first.waited:
        return _IF_IT_CAN_STOP
    if starved(world, first):
        return _NO
    if _gives_way(world, arc):
        return _IF_IT_CAN_STOP
    if first.bound and _gives_way(world, world.arcs[row ^ 1]):
        return _NO
    if not second.bound:
        return _IF_IT_CAN_STOP if first.bound else _IF_UNNOTICED
    return _IF_UNNOTICED if first.bound or not claims(world, world.arcs[row ^ 1]) else _NO


@kernel
def _yielding_speed(world: World, row: int) -> float:
    """Return the speed at which an arc's first must be able to go on as second, or -1."""
    arc = world.arcs[row]
    terms = _NO if arc.area == NONE else _consent(world, row)
    if terms == _NO:
        return -1.0
    first = world.cars[arc.first]
    return float(first.high if terms == _IF_UNNOTICED else first.keep)


@kernel
def _swappable(world: World, row: int, count: int) -> bool:
    for index in range(count):
        if world.work[2, index] == row:
            return False
    speed = _yielding_speed(world, row)
    second = world.cars[world.arcs[row].second]
    return speed >= 0 and misses_by(world, world.arcs[row ^ 1], second.low, speed) <= 0


@kernel
def _swap_into_schedule(world: World, row: int) -> bool:
    """Swap an arc, and along with it one arc of each cycle that the swap would close."""
    swapped = world.work[2]
    swap(world, row)
    swapped[0], count, done = row ^ 1, 1, 0
    while done < count:
        other = fit(world, swapped[done])
        if other == NONE:
            done += 1
            continue
        for _ in range(len(world.cars)):
            if other == swapped[done] or _swappable(world, other, count):
                break
            other = world.cars[world.arcs[other].first].parent
        if count == _MAX_SWAPS or not _swappable(world, other, count):
            swap_back(world, count)
            return False
        swap(world, other)
        swapped[count] = other ^ 1
        count += 1
    return True


@kernel
def _means_to_go(car: Record) -> bool:
    """Tell a driver who is going for a gap from one who is braking to give way."""
    return bool(not car.yields or (car.v_low > STANDING_MPS and car.v_low >= car.last_speed))


@kernel
def move_ahead(world: World, row: int, needed: bool) -> bool:
    """Let an arc's second go first. If it is `needed` now, full throttle may be its backup."""
    clock, arc = world.clock[0], world.arcs[row]
    car = world.cars[arc.second]
    if arc.area == NONE or (clock.now < arc.retry and (car.bound or not needed)):
        return False
    speed = _yielding_speed(world, row)
    if speed < 0:
        return False
    goal, cruise = car.goal, car.cruise
    if misses_by(world, world.arcs[row ^ 1], car.low, speed) > 0:
        if not needed or car.bound or not _means_to_go(car):
            return False
        arc.live = False
        driven = drive_out(world, row ^ 1, speed)
        arc.live = True
        if not driven:
            return False
    if _swap_into_schedule(world, row):
        return True
    if not car.equipped:
        swap(world, row)
        return True
    set_backup(clock, car, goal, cruise)
    arc.retry = clock.now + _RETRY_S
    car.stuck = needed
    return False
