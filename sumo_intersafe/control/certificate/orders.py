"""The graph of who goes before whom: drop finished pairs, add lane order, index by car."""

from typing import Final

from sumo_intersafe.compiled import Array, entry, kernel
from sumo_intersafe.control.certificate.motion import fastest_safe
from sumo_intersafe.control.world import INF, NONE, World

MAX_LEADERS: Final = 6


@entry
def write_pairs(arcs: Array, patterns: Array, partners: Array, car: int, line: float) -> None:
    """Fill `arcs` with both orders of a visit's pairs.

    `partners` holds, for each, the pattern in which the partner goes first, its slot and its line.
    """
    for row in range(len(arcs)):
        at, side = row // 2 * 3, row % 2
        arcs[row] = patterns[int(partners[at]) ^ side]
        arc, partner, partners_line = arcs[row], int(partners[at + 1]), partners[at + 2]
        arc.first, arc.second = (car, partner) if side else (partner, car)
        offset, arc.shift = (line, partners_line) if side else (partners_line, line)
        arc.start, arc.end = offset + arc.start, offset + arc.end
        arc.waits_at += offset


@entry
def drop_pairs(clock: Array, arcs: Array, car: int, way: int, line: float) -> None:
    """Mark the pairs of one visit as finished."""
    for row in range(clock[0].conflict_count):
        arc, opposite = arcs[row], arcs[row ^ 1]
        if arc.second == car and arc.way == way and arc.shift == line:
            arc.live, arc.fresh, opposite.live, opposite.fresh = False, False, False, False


@kernel
def _compact(world: World) -> None:
    clock, arcs = world.clock[0], world.arcs
    kept = 0
    for row in range(0, clock.conflict_count, 2):
        arc = arcs[row] if arcs[row].live else arcs[row + 1]
        if arc.fresh or (arc.live and world.cars[arc.first].s_low < arc.end):
            if kept < row:
                arcs[kept], arcs[kept + 1] = arcs[row], arcs[row + 1]
            kept += 2
    clock.conflict_count, clock.arc_count = kept, kept


@kernel
def index_arc(world: World, row: int) -> None:
    arc = world.arcs[row]
    first, second = world.cars[arc.first], world.cars[arc.second]
    arc.next_out, arc.next_in = first.first_out, second.first_in
    first.first_out, second.first_in = row, row


@kernel
def _nearest_on(world: World, index: int, lane: int) -> int:
    """Return the rearmost car ahead on one of a car's lanes that it could not pass."""
    car, nearest, least = world.cars[index], NONE, INF
    other = world.last_on_lane[world.roads[index, lane].lane]
    while other != NONE:
        lead = world.cars[other]
        position = lead.s_high - lead.lane_start
        ahead = lane > 0 or position > car.s_high - car.lane_start
        in_line = lead.right < car.left and car.right < lead.left
        if other != index and ahead and in_line and position < least:
            nearest, least = other, position
        other = lead.next_on_lane
    return nearest


@kernel
def _follow(world: World, index: int, lane: int, other: int) -> None:
    clock, car, lead = world.clock[0], world.cars[index], world.cars[other]
    lane_start = car.lane_start + world.roads[index, lane].start
    row = clock.arc_count
    clock.arc_count += 1
    arc = world.arcs[row]
    arc.first, arc.second, arc.area, arc.table, arc.rows = other, index, NONE, 0, 1
    arc.follows, arc.trails, arc.live, arc.loose, arc.fresh = True, True, True, True, False
    arc.start, arc.end = lead.s_low, INF
    merges = lane > 0 and lead.came_from != world.roads[index, lane - 1].lane
    if merges:
        # A tail that is still on another way in is the business of the junction's hold line.
        arc.start = max(arc.start, lead.lane_start + lead.length)
    arc.shift = lane_start + arc.start - lead.lane_start - lead.length
    index_arc(world, row)
    # A driver may overlook one who has just merged, or mean to squeeze past by sublanes.
    unseen = clock.sublanes or (merges and lead.s_low < lead.lane_start + 2 * lead.length)
    trusted = car.follows and not unseen and clock.now >= car.doubted_until
    if trusted and car.goal == -INF and car.free > car.keep:
        # Car following never asks for more than this, so the driver needs no command to keep it.
        car.free = fastest_safe(world, arc, car.keep, car.free, car.min_gap / 2)
        car.high = car.free


@kernel
def connect(world: World) -> None:
    """Bring the graph up to date for this step."""
    clock, cars = world.clock[0], world.cars
    _compact(world)
    for index in range(clock.car_count):
        car = cars[index]
        car.first_in, car.first_out = NONE, NONE
        if car.active:
            lane = world.roads[index, 0].lane
            car.next_on_lane, world.last_on_lane[lane] = world.last_on_lane[lane], index
    for row in range(clock.conflict_count):
        index_arc(world, row)
    for index in range(clock.car_count):
        car = cars[index]
        if not (car.active and (car.admitted or not car.follows or car.advice < INF)):
            continue
        leaders = 0
        for lane in range(car.lane_count):
            start = car.lane_start + world.roads[index, lane].start
            if leaders == MAX_LEADERS or start > max(car.horizon, car.claim) + 30.0:
                break
            other = _nearest_on(world, index, lane)
            if other != NONE:
                _follow(world, index, lane, other)
                leaders += 1
    for index in range(clock.car_count):
        if cars[index].active:
            world.last_on_lane[world.roads[index, 0].lane] = NONE
