"""Who is at which junction, and which of them conflict."""

from dataclasses import dataclass, field
from functools import lru_cache, partial

from sumo_intersafe.compiled import Array, entry, grown
from sumo_intersafe.control.arcs import MAX_LEADERS, drop_pairs
from sumo_intersafe.control.itinerary import Itinerary, plan_itinerary
from sumo_intersafe.control.messages import Driver, Placement
from sumo_intersafe.control.places import AREAS_PER_JUNCTION, LONG_M, Conflicts, Place, Visit
from sumo_intersafe.control.world import INF, World, new_world, with_cars
from sumo_intersafe.geometry.network import Junction, Network

VIEW_PAST_JUNCTION_M = 40.0
"""Past the margin, vehicles on an exit stay in view this far, so a push can count on free road."""


@dataclass
class Tracked:
    placement: Placement
    itinerary: Itinerary
    driver: Driver
    visits: list[Visit] = field(default_factory=list)
    new: bool = True


@entry
def set_road(
    world: World, slot: int, road: Array, lanes: tuple[int, int, int], ends: tuple[float, float]
) -> None:
    car = world.cars[slot]
    car.lane_count, car.last_lane = len(road), road[len(road) - 1].lane
    car.came_from, car.kerb_lane, car.swerve = lanes
    car.lane_start, car.dead_end = ends
    for index in range(len(road)):
        world.roads[slot, index] = road[index]
    car.gate = -INF  # have its visits looked at


class Traffic:
    def __init__(self, network: Network, supervised: set[Junction], clearance: float) -> None:
        self.world = new_world(len(network.lanes))
        self.clock = self.world.clock[0]
        self.conflicts = Conflicts(self.world.pool, clearance)
        self.margin = 0.0
        self.sublanes = False
        self.gliding = False
        """Whether a lane change takes time."""
        self.people = False
        """Whether the simulation has pedestrians."""
        self.cars: dict[int, Tracked] = {}
        self.places: dict[Junction, Place] = {}
        self._itinerary = lru_cache(maxsize=20_000)(partial(plan_itinerary, network, supervised))

    def itinerary(self, placement: Placement) -> Itinerary:
        return self._itinerary(placement.path, placement.body, self.margin)

    def place(self, placement: Placement) -> None:
        slot, itinerary = placement.slot, self.itinerary(placement)
        tracked = self.cars.get(slot)
        if tracked is None or tracked.placement[2:4] != placement[2:4]:
            self._describe(placement, new=tracked is None)
        if tracked is None:
            self.cars[slot] = Tracked(placement, itinerary, Driver())
        else:
            tracked.placement, tracked.itinerary = placement, itinerary
        start = placement.lane_start
        lanes = itinerary.came_from, itinerary.kerb_lane, placement.path.swerve
        set_road(self.world, slot, itinerary.road, lanes, (start, start + itinerary.end))

    def _describe(self, placement: Placement, new: bool) -> None:
        slot, body = placement.slot, placement.body
        if slot + 2 > len(self.world.cars):  # the last row is for the stand-in of a lane change
            self.world = with_cars(self.world, slot + 2)
        if slot >= self.clock["car_count"]:
            self.clock["car_count"] = slot + 1
            self.make_room(0)
        car = self.world.cars[slot]
        if new:
            self.world.cars[slot] = 0
            car["fresh"] = True
        for name, value in zip(placement.limits._fields, placement.limits, strict=True):
            car[name] = value
        car["length"], car["glides"] = body.length, self.gliding
        car["right"], car["left"] = body.offset - body.width / 2, body.offset + body.width / 2

    def set_driver(self, slot: int, driver: Driver) -> None:
        tracked, car = self.cars[slot], self.world.cars[slot]
        if driver.stops_at_red != tracked.driver.stops_at_red:
            car["gate"] = -INF
        tracked.driver = driver
        car["equipped"], car["follows"], car["polite"] = driver[:3]
        car["bounded_accel"], car["bounded_decel"], car["wish"] = driver[4:]

    def remove(self, slot: int) -> None:
        for visit in self.cars.pop(slot).visits:
            self._end(visit)
        self.world.cars[slot]["active"] = False

    def _end(self, visit: Visit) -> None:
        place = self.places[visit.passage.junction]
        place.visits.remove(visit)
        if len(place.visits) == 1:
            self._note_company(place.visits[0].slot)
        last_area = place.first_area + AREAS_PER_JUNCTION - 1
        drop_pairs(self.world, visit.slot, place.first_area, last_area)

    def _note_company(self, slot: int) -> None:
        places = (self.places.get(visit.passage.junction) for visit in self.cars[slot].visits)
        self.world.cars["in_company"][slot] = any(
            place and len(place.visits) > 1 for place in places
        )

    def due_visits(self, placement: Placement, slot: int) -> tuple[list[Visit], float]:
        """Return the visits that a car should have now, and where the next one begins.

        Junctions so close that a body can be in both are entered as one.
        """
        car = self.world.cars[slot]
        position, reach = float(car["s_low"]), float(car["claim"])
        if tracked := self.cars.get(slot):  # a car that slows down keeps its place
            reach = max([reach, *(visit.line for visit in tracked.visits)])
        visits: list[Visit] = []
        chained = -INF
        for distance, passage in self.itinerary(placement).passages:
            line = placement.lane_start + distance
            if position > line + passage.end:
                continue
            if line - passage.margin >= max(reach, chained):
                return visits, line - passage.margin
            place = self.places.get(passage.junction) or self._open(passage.junction)
            number = place.numbers.setdefault(passage, len(place.numbers))
            visits.append(Visit(slot, round(line, 6), passage, number))
            chained = line + passage.cleared
        return visits, INF

    def _open(self, junction: Junction) -> Place:
        self.places[junction] = Place(len(self.places) * AREAS_PER_JUNCTION)
        return self.places[junction]

    def update_visits(self, slot: int) -> None:
        """Admit a car to the junctions that it nears, and take it off those that it has left."""
        tracked = self.cars[slot]
        visits, gate = self.due_visits(tracked.placement, slot)
        if visits != tracked.visits:
            old, tracked.visits = tracked.visits, visits
            # After a U-turn a car can have two visits to one junction, whose pairs end together.
            ended = {visit.passage.junction for visit in old if visit not in visits}
            for visit in old:
                if visit.passage.junction in ended:
                    self._end(visit)
            for visit in visits:
                if visit not in old or visit.passage.junction in ended:
                    end = self.add_pairs(visit, slot, int(self.clock["conflict_count"]))
                    self.clock["conflict_count"] = end
                    place = self.places[visit.passage.junction]
                    place.visits.append(visit)
                    if len(place.visits) == 2:
                        self._note_company(place.visits[0].slot)
                    if visit.passage.body.length > LONG_M:
                        for other in place.visits:
                            self._set_lock_zone(other.slot)
            self._note_company(slot)
        self._set_marks(slot, tracked, gate)
        tracked.new = False

    def _set_marks(self, slot: int, tracked: Tracked, gate: float) -> None:
        car, visits, itinerary = self.world.cars[slot], tracked.visits, tracked.itinerary
        car["gate"], car["admitted"] = gate, bool(visits)
        if not visits:
            car["leave"], car["lock_from"], car["horizon"] = INF, INF, -INF
            return
        first, last = visits[0], visits[-1]
        car["leave"] = first.line + first.passage.end
        car["way_in"], car["way_out"] = first.line, first.line + first.passage.cleared
        horizon = last.line + last.passage.end - last.passage.body.length + VIEW_PAST_JUNCTION_M
        stops = [
            itinerary.end,
            itinerary.signal if tracked.driver.stops_at_red else INF,
            itinerary.crossing if self.people else INF,
        ]
        car["horizon"] = horizon
        car["barrier"] = barrier = min(
            tracked.placement.lane_start + min(stops), tracked.placement.stop, horizon - 5.0
        )
        car["goal"] = min(car["goal"], barrier)
        self._set_lock_zone(slot)

    def _set_lock_zone(self, slot: int) -> None:
        car, tracked = self.world.cars[slot], self.cars[slot]
        car["lock_from"] = INF
        if tracked.visits and (self.sublanes or tracked.itinerary.changes_lane):
            first, last = tracked.visits[0], tracked.visits[-1]
            after = self.places[last.passage.junction].reach()[1]
            car["lock_from"] = first.line - self.places[first.passage.junction].reach()[0]
            car["lock_to"] = last.line + last.passage.cleared + after

    def make_room(self, rows: int) -> None:
        rows += int(self.clock["conflict_count"]) + MAX_LEADERS * int(self.clock["car_count"])
        if rows > len(self.world.arcs):
            self.world = self.world._replace(arcs=grown(self.world.arcs, rows))

    def add_pairs(self, visit: Visit, slot: int, row: int) -> int:
        """Write, from `row` on, both orders of each conflict with another car than `slot`."""
        place = self.places[visit.passage.junction]
        rows: list[tuple[float, ...]] = []
        equipped = self.cars[slot].driver.equipped
        for other in place.visits:
            if other.slot == slot or not (equipped or self.cars[other.slot].driver.equipped):
                continue
            if self.cars[slot].new and self._parted(visit, other):
                continue
            key = other.number, visit.number
            if key not in place.conflicts:
                self.conflicts.measure(place, other, visit)
                self.world = self.world._replace(pool=self.conflicts.pool)
            if conflict := place.conflicts[key]:
                area, ahead, behind, trails = conflict
                for first, second, table in (other, visit, ahead), (visit, other, behind):
                    rows.append((
                        first.slot, second.slot, area, table.at, table.rows,
                        first.line + table.start, second.line, first.line + table.end,
                        first.line + table.waits_at,
                        table.follows, trails, True, False, True, -INF, 0, 0,
                    ))  # fmt: skip
        if rows:
            self.make_room(row - int(self.clock["conflict_count"]) + len(rows))
            self.world.arcs[row : row + len(rows)] = rows
        return row + len(rows)

    def _parted(self, *pair: Visit) -> bool:
        """Tell whether both are on their ways out, by different exits. No order helps them."""
        return not pair[0].passage.shares_exit(pair[1].passage) and all(
            passage.movement and self.world.cars["s_high"][slot] > line + passage.movement.length
            for slot, line, passage, _ in pair
        )
