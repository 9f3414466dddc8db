"""Who is at which junction, and which of them conflict."""

from dataclasses import dataclass, field
from functools import lru_cache, partial
from types import SimpleNamespace

import numpy as np

from sumo_intersafe.compiled import Array, entry, grown, load
from sumo_intersafe.control.certificate.orders import MAX_LEADERS, drop_pairs, write_pairs
from sumo_intersafe.control.messages import Course, Driver
from sumo_intersafe.control.traffic.conflicts import Conflicts, Visit
from sumo_intersafe.control.traffic.itinerary import Itinerary, plan_itinerary
from sumo_intersafe.control.world import INF, NONE, ROAD, new_world, with_cars
from sumo_intersafe.geometry.network import Junction, Network

VIEW_PAST_JUNCTION_M = 40.0
"""Past the margin, vehicles on an exit stay in view this far, so a push can count on free road."""


@dataclass(slots=True)
class Tracked:
    course: Course
    itinerary: Itinerary
    driver: Driver
    visits: list[Visit] = field(default_factory=list)
    new: bool = True


@entry
def set_road(
    cars: Array, roads: Array, slot: int, road: Array, lanes: tuple[int, int, int], start: float
) -> None:
    car = cars[slot]
    car.lane_count, car.last_lane = len(road), road[len(road) - 1].lane
    car.came_from, car.kerb_lane, car.swerve = lanes
    car.lane_start = start
    for index in range(len(road)):
        roads[slot, index] = road[index]
    car.gate = -INF  # have its visits looked at


class Traffic:
    def __init__(self, network: Network, supervised: set[Junction], clearance: float) -> None:
        self.world = new_world(len(network.lanes))
        self.clock = self.world.clock[0]
        self.conflicts = Conflicts(self.world.pool, clearance)
        self.margin = 0.0
        self.people = False
        """Whether the simulation has pedestrians."""
        self.cars: dict[int, Tracked] = {}
        self._itinerary = lru_cache(maxsize=20_000)(
            partial(plan_itinerary, network, supervised, self.conflicts)
        )
        self._grow(1)
        clock, cars, roads, arcs = self.world[:4]
        self._set_road = load(set_road, cars, roads, 0, np.zeros(0, ROAD), (0, 0, 0), 0.0)
        self._write_pairs = load(write_pairs, arcs, arcs, np.zeros(0), 0, 0.0)
        self._drop_pairs = load(drop_pairs, clock, arcs, 0, 0, 0.0)

    def _grow(self, count: int) -> None:
        self.world = with_cars(self.world, count)
        cars = self.world.cars
        self.columns = SimpleNamespace(**{name: cars[name] for name in cars.dtype.names or ()})
        """A view of each field of the cars. From Python, that is far quicker than a row."""
        self._blank, self._bytes = bytes(cars.itemsize), cars.view(np.uint8).data

    def place(self, course: Course) -> None:
        slot, path, body, limits, start, _ = course
        tracked, itinerary = self.cars.get(slot), self._itinerary(path, body, self.margin)
        if tracked is None:
            self._add(slot)
            self._describe(course)
            self.cars[slot] = Tracked(course, itinerary, Driver())
        else:
            if tracked.course.body != body or tracked.course.limits != limits:
                self._describe(course)
            tracked.course, tracked.itinerary = course, itinerary
        lanes = itinerary.came_from, itinerary.kerb_lane, path.swerve
        self._set_road(self.world.cars, self.world.roads, slot, itinerary.road, lanes, start)
        self.columns.dead_end[slot] = start + itinerary.end

    def _add(self, slot: int) -> None:
        if slot + 2 > len(self.world.cars):  # the last row is for the stand-in of a lane change
            self._grow(slot + 2)
        if slot >= self.clock["car_count"]:
            self.clock["car_count"] = slot + 1
            self._make_room(int(self.clock["conflict_count"]))
        self._row(slot)[:] = self._blank
        self.columns.fresh[slot] = True

    def _row(self, slot: int) -> memoryview:
        size = len(self._blank)
        return self._bytes[slot * size : (slot + 1) * size]

    def stand_in_for(self, slot: int) -> int:
        """Copy a car into the spare row, and return that row's number."""
        stand_in = len(self.world.cars) - 1
        self._row(stand_in)[:] = self._row(slot)
        return stand_in

    def _describe(self, course: Course) -> None:
        slot, body, of = course.slot, course.body, self.columns
        of.accel[slot], of.decel[slot], of.emergency_decel[slot] = course.limits[:3]
        of.max_speed[slot], of.speed_factor[slot], of.min_gap[slot] = course.limits[3:]
        of.length[slot] = body.length
        of.right[slot], of.left[slot] = body.offset - body.width / 2, body.offset + body.width / 2

    def set_driver(self, slot: int, driver: Driver) -> None:
        tracked, of = self.cars[slot], self.columns
        if driver.stops_at_red != tracked.driver.stops_at_red:
            of.gate[slot] = -INF
        tracked.driver = driver
        of.equipped[slot], of.follows[slot], of.polite[slot] = driver[:3]
        of.bounded_accel[slot], of.bounded_decel[slot], of.wish[slot] = driver[4:]

    def remove(self, slot: int) -> None:
        for visit in self.cars.pop(slot).visits:
            self._end(visit)
        self.columns.active[slot] = False

    def _begin(self, visit: Visit) -> None:
        count = int(self.clock["conflict_count"])
        if (end := self.add_pairs(visit, visit.slot, count)) > count:
            self.clock["conflict_count"] = end
        visits = visit.way.place.visits
        visits.append(visit)
        if len(visits) == 2:
            self._note_company(visits[0].slot)
        if visit.way.long:
            for other in visits:
                self._set_lock_zone(other.slot)

    def _end(self, visit: Visit) -> None:
        slot, line, way = visit
        visits = way.place.visits
        visits.remove(visit)
        if len(visits) == 1:
            self._note_company(visits[0].slot)
        self._drop_pairs(self.world.clock, self.world.arcs, slot, way.number, line)

    def _note_company(self, slot: int) -> None:
        company = False
        for _, _, way in self.cars[slot].visits if slot in self.cars else ():
            company = company or len(way.place.visits) > 1 or bool(way.overlaps)
        self.columns.in_company[slot] = company

    def stand_in_visits(self, course: Course, stand_in: int) -> list[Visit]:
        itinerary = self._itinerary(course.path, course.body, self.margin)
        return self._due_visits(itinerary, course.lane_start, stand_in, [])[0]

    def _due_visits(
        self, itinerary: Itinerary, start: float, slot: int, held: list[Visit]
    ) -> tuple[list[Visit], float]:
        """Return the visits that a car should have now, and where the next one begins.

        Junctions so close that a body can be in both are entered as one.
        """
        position, reach = self.columns.s_low.item(slot), self.columns.claim.item(slot)
        if held:  # a car that slows down keeps its place
            reach = max(reach, held[-1].line)
        visits: list[Visit] = []
        chained = -INF
        for distance, way in itinerary.ways:
            line = start + distance
            if position > line + way.end:
                continue
            gate = line - way.passage.margin
            if gate >= reach and gate >= chained:
                return visits, gate
            visits.append(Visit(slot, round(line, 6), way))
            chained = line + way.cleared
        return visits, INF

    def update_visits(self, slot: int) -> None:
        """Admit a car to the junctions that it nears, and take it off those that it has left."""
        tracked = self.cars[slot]
        old = tracked.visits
        visits, gate = self._due_visits(tracked.itinerary, tracked.course.lane_start, slot, old)
        if visits != old:
            tracked.visits = visits
            for visit in old:
                if visit not in visits:
                    self._end(visit)
            for visit in visits:
                if visit not in old:
                    self._begin(visit)
            self._note_company(slot)
        self._set_marks(slot, tracked, gate)
        tracked.new = False

    def _set_marks(self, slot: int, tracked: Tracked, gate: float) -> None:
        of, visits, itinerary = self.columns, tracked.visits, tracked.itinerary
        of.gate[slot], of.admitted[slot] = gate, bool(visits)
        if not visits:
            of.leave[slot], of.lock_from[slot], of.horizon[slot] = INF, INF, -INF
            return
        (_, line, first), (_, last_line, last) = visits[0], visits[-1]
        of.leave[slot] = line + first.end
        of.way_in[slot], of.way_out[slot] = line, line + first.cleared
        horizon = last_line + last.end - last.passage.body.length + VIEW_PAST_JUNCTION_M
        stop = min(
            itinerary.end,
            itinerary.narrows,
            itinerary.signal if tracked.driver.stops_at_red else INF,
            itinerary.crossing if self.people else INF,
        )
        barrier = min(tracked.course.lane_start + stop, tracked.course.stop, horizon - 5.0)
        of.horizon[slot], of.barrier[slot] = horizon, barrier
        if of.goal.item(slot) > barrier:
            of.goal[slot] = barrier
        self._set_lock_zone(slot)

    def _set_lock_zone(self, slot: int) -> None:
        of, tracked = self.columns, self.cars[slot]
        if tracked.visits and (tracked.itinerary.changes_lane or self.clock["sublanes"]):
            (_, line, first), (_, last_line, last) = tracked.visits[0], tracked.visits[-1]
            of.lock_from[slot] = line - first.place.reach()[0]
            of.lock_to[slot] = last_line + last.cleared + last.place.reach()[1]
        else:
            of.lock_from[slot] = INF

    def _make_room(self, pairs_end: int) -> None:
        rows = pairs_end + MAX_LEADERS * int(self.clock["car_count"])
        if rows > len(self.world.arcs):
            self.world = self.world._replace(arcs=grown(self.world.arcs, rows))

    def add_pairs(self, visit: Visit, slot: int, row: int) -> int:
        """Write, from `row` on, both orders of each conflict with another car than `slot`."""
        way, conflicts, tracked = visit.way, self.conflicts, self.cars[slot]
        others, known, partners = way.place.visits, way.conflicts, list[float]()
        if way.overlaps:
            others = others + conflicts.visits_over(way)
        if not tracked.driver.equipped:
            others = [other for other in others if self.cars[other.slot].driver.equipped]
        if tracked.new and self._is_out(visit):
            others = [other for other in others if not self._parted(visit, other)]
        for other_slot, line, other in others:
            if other_slot != slot:
                if (pattern := known.get(other)) is None:
                    pattern = conflicts.measure(other, way)
                if pattern != NONE:
                    partners += pattern, other_slot, line
        if conflicts.pool is not self.world.pool:
            self.world = self.world._replace(pool=conflicts.pool)
        end = row + len(partners) // 3 * 2
        if partners:
            self._make_room(end)
            arcs = self.world.arcs[row:end]
            self._write_pairs(arcs, conflicts.arcs, np.array(partners, float), *visit[:2])
        return end

    def _is_out(self, visit: Visit) -> bool:
        move = visit.way.passage.movement
        return bool(move and self.columns.s_high.item(visit.slot) > visit.line + move.length)

    def _parted(self, visit: Visit, other: Visit) -> bool:
        """Tell whether another is on its way out too, by a different exit. No order helps them."""
        return self._is_out(other) and not visit.way.passage.shares_exit(other.way.passage)
