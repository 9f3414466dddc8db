"""Let a car that will be stopped anyway wait at the stop line, not in the way of cross traffic.

Stopping each car at the last safe place fills a busy junction, which then empties one car at a
time. This applies only to a queue that the supervisor has made, never in free flow. Drivers who
give way keep the junction clear by themselves, unless they wait for one who is on the wrong lane.
"""

import math
from typing import Final

from sumo_intersafe.compiled import Record, kernel
from sumo_intersafe.control.certificate.motion import hold_point, plan_at, stop_before, stop_point
from sumo_intersafe.control.world import INF, NONE, World

_SLOW_MPS: Final = 4.0
_SPARE_S: Final = 0.5
_RESTART_S: Final = 2.0


@kernel
def _time_to(car: Record, position: float) -> float:
    """Estimate when a driver who speeds up briskly gets somewhere."""
    accel, distance = max(0.7 * car.accel, 0.1), max(position - car.s_low, 0.0)
    return float((math.sqrt(car.v_low**2 + 2 * accel * distance) - car.v_low) / accel)


@kernel
def _is_stranded(first: Record, arc: Record) -> bool:
    """Tell whether only a lane change gets the first out of the way.

    The lane that it needs may be blocked by the very car that waits for it inside the junction.
    """
    at_the_end = first.swerve != 0 and first.dead_end - first.s_low < first.length
    return bool(at_the_end and first.v_low < _SLOW_MPS and arc.end > first.dead_end)


@kernel
def will_wait(world: World, arc: Record) -> bool:
    """Tell whether the second, if it went on now, would have to stop for the first."""
    first, car = world.cars[arc.first], world.cars[arc.second]
    limit = hold_point(world.pool, arc, first.s_low)
    held = first.bound and first.v_low < _SLOW_MPS
    if arc.trails:
        return bool(held and limit < car.way_out)
    if _is_stranded(first, arc):
        return True
    if limit == INF or not (held or car.waited > 0 or car.v_low < _SLOW_MPS):
        return False
    cleared = min(arc.end, arc.start + 2 * first.length) if arc.follows else arc.end
    delay = _RESTART_S if held else 0.0
    return _time_to(first, cleared) + delay > _time_to(car, limit) + _SPARE_S


@kernel
def keep_clear(world: World, car: Record) -> None:
    clock = world.clock[0]
    if not car.equipped or car.unsafe or car.pushed_for != NONE:
        return
    rest, braked = (
        stop_point(clock, car, plan_at(car, car.high)),
        stop_point(clock, car, plan_at(car, car.keep)),
    )
    if not braked <= car.way_in < rest:
        return
    pushy = not car.yields and car.waited <= 2 * clock.patience
    row = car.first_in
    while row != NONE:
        arc = world.arcs[row]
        stranded = not arc.trails and _is_stranded(world.cars[arc.first], arc)
        if arc.live and (stranded or (pushy and will_wait(world, arc))):
            speed = stop_before(clock, car, car.way_in)
            car.high, car.blocker, car.outside = max(car.keep, min(speed, car.high)), row, True
            return
        row = arc.next_in
