"""Over an imperfect radio, what a vehicle can do with the permits that it has been sent.

A permit lets a driver do anything for a horizon, as long as it can still stop by a place. That is a
railway's movement authority, with the response time of ad-rss-lib. Any permit that has not run out
may be the last one to arrive, so the certificate allows for all of them.
"""

import math

from sumo_intersafe.compiled import kernel
from sumo_intersafe.control.model.messages import Course
from sumo_intersafe.control.model.motion import (
    Input,
    advance,
    backup_speed,
    braking_distance,
    rest_after,
)
from sumo_intersafe.control.model.records import AS_ASSUMED, INF, Rules, Vehicle
from sumo_intersafe.control.model.world import ROADS_EACH, World


def parting(old: Course, new: Course) -> float:
    """Return up to where a permit for one course is good for another."""
    lanes, place = old.path.lanes[old.path.here :], old.lane_start
    while lanes and place < new.lane_start - 1e-6:
        lanes, place = lanes[1:], place + lanes[0].length
    ahead = new.path.lanes[new.path.here :]
    if old.body != new.body or not lanes or lanes[0] is not ahead[0]:
        return new.lane_start + ahead[0].length
    for one, other in zip(lanes, ahead, strict=False):
        if one is not other:
            break
        place += one.length
    return INF if lanes == ahead else place


@kernel
def _brake(
    rules: Rules, vehicle: Vehicle, front: float, speed: float, decel: float
) -> tuple[float, float]:
    """Return the least front and speed after a step. A stop may come before the step ends."""
    low = max(speed - decel * rules.step, 0.0)
    way = advance(rules, speed, low)
    return front + (way if low else min(way, speed**2 / (2 * vehicle.spec.emergency_decel))), low


@kernel
def dead_reckon(rules: Rules, vehicle: Vehicle) -> None:
    """Widen the state of a vehicle whose report was lost by all that it can have done."""
    state, spec, authority = vehicle.state, vehicle.spec, vehicle.authority
    way = Input(0.0, authority.bound, spec.max_speed, spec.decel)
    high = backup_speed(rules, vehicle, state.front_high, state.speed_high, way)
    if authority.heard:  # until now
        authority.steady_front, authority.steady_speed = state.front_low, state.speed_low
    authority.steady_front, authority.steady_speed = _brake(
        rules, vehicle, authority.steady_front, authority.steady_speed, spec.decel
    )
    braking = spec.emergency_decel if vehicle.driver.polite else spec.decel
    state.front_low, low = _brake(rules, vehicle, state.front_low, state.speed_low, braking)
    state.front_high += advance(rules, state.speed_high, high)
    if high < min(state.speed_high, spec.max_speed):
        # It is braking for the end of its permit, and may stop right at that end.
        furthest = authority.bound - braking_distance(rules, high, spec.decel)
        state.front_high = max(state.front_high, furthest)
    state.speed_low, state.speed_high, state.surprise = low, high, AS_ASSUMED
    state.near_pedestrians, state.to_pedestrians, state.crawl_from = False, INF, INF
    state.pedestrians_at, state.way_at = INF, INF


@kernel
def carry_forward(rules: Rules, vehicle: Vehicle, heard: bool) -> None:
    """Note whether a vehicle was heard. If not, guess that it does what it did before."""
    state, authority = vehicle.state, vehicle.authority
    if heard and authority.heard:
        authority.likely_accel = (state.speed_low - state.last_speed) / rules.step
    speed = authority.likely_speed + authority.likely_accel * rules.step
    speed = min(max(speed, state.speed_low), state.speed_high)
    front = min(authority.likely_front + speed * rules.step, state.front_high)
    authority.likely_front = state.front_high if heard else front
    authority.likely_speed, authority.heard = state.speed_high if heard else speed, heard


@kernel
def _discount_noise(rules: Rules, vehicle: Vehicle) -> None:
    """Narrow a noisy estimate to the positions and speeds from which the permit can be kept.

    The vehicle knows its true position, and keeps its permit whatever our readings say. Without
    this, noise would lengthen each new permit a little, and a held vehicle would creep on.
    """
    state, decel, bound = vehicle.state, vehicle.spec.decel, vehicle.authority.bound
    if state.front_low + braking_distance(rules, state.speed_low, decel) <= bound < INF:
        state.front_high = min(state.front_high, bound)
        drop, room = decel * rules.step / 2, 2 * decel * (bound - state.front_high)
        fastest = math.sqrt(max(room - drop**2, 0.0)) if rules.ballistic else math.sqrt(room) + drop
        state.speed_high = min(state.speed_high, fastest)
        state.speed_low = min(state.speed_low, fastest)


@kernel
def _likely_top_speed(world: World, slot: int) -> float:
    """A permit is no longer than its driver will want. A mistake here only costs time."""
    vehicle, limit = world.vehicles[slot], 0.0
    for index in range(vehicle.route.lane_count):
        limit = max(limit, world.speed_limits[world.roads[slot * ROADS_EACH + index].lane])
    top = max(limit * vehicle.spec.speed_factor, vehicle.state.speed_high)
    return top + vehicle.spec.accel * world.rules[0].step if vehicle.driver.keeps_limit else INF


@kernel
def foresee(world: World, slot: int) -> None:
    """Work out an equipped vehicle's `Authority`, and claim the road for a whole horizon."""
    rules, vehicle = world.rules[0], world.vehicles[slot]
    state, spec, authority = vehicle.state, vehicle.spec, vehicle.authority
    if rules.noisy and authority.heard:
        _discount_noise(rules, vehicle)
    authority.was_bound = authority.bound
    front, speed, gain = state.front_high, state.speed_high, spec.accel * rules.step
    vehicle.driver.fastest = vehicle.bounds.high = speed + gain
    vehicle.backup.speed = max(speed - spec.decel * rules.step, 0.0)
    authority.soonest = front + braking_distance(rules, speed, spec.emergency_decel)
    authority.least = braked = front + braking_distance(rules, speed, spec.decel)
    world.permits[slot, rules.tick % rules.horizon] = -INF
    likely_front, likely_speed, top = front, speed, _likely_top_speed(world, slot)
    for ahead in range(1, rules.horizon + 1):  # each permit has so many steps left
        faster = max(min(speed + gain, spec.max_speed), speed)
        rest = rest_after(rules, front, speed, faster, spec.decel)
        sent = world.permits[slot, (rules.tick + ahead) % rules.horizon]
        authority.least = max(authority.least, min(sent, rest))
        authority.most = rest_after(rules, likely_front, likely_speed, min(faster, top), spec.decel)
        front, speed = front + advance(rules, speed, faster), faster
        likely_front += advance(rules, likely_speed, min(faster, top))
        likely_speed = min(faster, top)
    # The last step showed how far it can get at most. A noisy reading cannot add to that.
    authority.least = max(min(authority.least, authority.was_bound), braked)
    authority.most = max(authority.most + 1e-3, authority.least)
    vehicle.driver.claim += authority.most - braked
