"""Who is at which junction, and which of them conflict."""

from functools import lru_cache, partial

from sumo_intersafe.control.model.conflicts import Conflicts, Visit
from sumo_intersafe.control.model.itinerary import Itinerary, plan_itinerary
from sumo_intersafe.control.model.messages import Course, Habits, Setup
from sumo_intersafe.control.model.permits import parting
from sumo_intersafe.control.model.records import INF, NONE, Prospect, Route
from sumo_intersafe.control.model.tables import Tables
from sumo_intersafe.control.model.tracked import Tracked
from sumo_intersafe.control.model.world import PROSPECTS_EACH
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.geometry.passages import Body
from sumo_intersafe.geometry.paths import Path, paths_beside
from sumo_intersafe.geometry.slants import UPRIGHT
from sumo_intersafe.rows import Table, table_of

_SPEEDING = 2.0
MOST_KEPT = 80_000
"""Passages and conflict areas together. A fleet of many sizes would make new ones without end."""


def _rounded(line: float) -> float:
    """A stop line must be the same number from whichever lane it is reckoned."""
    return round(line * 1e6) / 1e6


class Traffic:
    def __init__(
        self,
        network: Network,
        supervised: set[Junction],
        clearance: float,
        delay: int,
        horizon: int,
    ) -> None:
        """`delay` is the margin in steps, and `horizon` the life of a permit."""
        self.tables = Tables([lane.speed for lane in network.lanes.values()], delay, horizon)
        self.conflicts = Conflicts(self.tables.world.pool, clearance, delay)
        self.setup = Setup()
        self.tracked: dict[int, Tracked] = {}
        self._itinerary = lru_cache(maxsize=20_000)(
            partial(plan_itinerary, network, supervised, self.conflicts)
        )
        self._prospects = lru_cache(maxsize=20_000)(self._list_prospects)
        self._network, self._most_kept = network, MOST_KEPT

    def set_setup(self, setup: Setup) -> None:
        self.setup, rules = setup, self.tables.rules
        rules.ballistic, rules.sublanes = setup.ballistic, setup.sublanes
        for slot, tracked in self.tracked.items():
            route = self.tables.vehicles[slot].route
            tracked.mark_visits(route, setup, self._network)
            route.next_admission = -INF  # have the rest marked too

    def forget_shapes(self) -> None:
        """Call this when a lane's length or permissions have changed."""
        self._itinerary.cache_clear()
        self._prospects.cache_clear()
        self.conflicts.forget_if_resized()

    def limit_memory(self) -> None:
        """When too much has been measured, keep only what the vehicles in view are using."""
        conflicts, tables = self.conflicts, self.tables
        if len(conflicts.areas) + len(conflicts.by_number) <= self._most_kept:
            return
        used = set[int]()
        for slot, tracked in self.tracked.items():
            used.update(known.number for _, known in tracked.itinerary.passages)
            used.update(visit.known.number for visit in tracked.visits)
            tables.vehicles[slot].route.prospects = 0
            tables.vehicles[slot].route.next_admission = -INF  # have them listed anew
        conflicts.keep_only([tables.orders[row] for row in range(tables.ledger.pair_rows)], used)
        tables.forget_patterns(conflicts)
        self._itinerary.cache_clear()
        self._prospects.cache_clear()
        self._most_kept = max(MOST_KEPT, 2 * (len(conflicts.areas) + len(conflicts.by_number)))

    def _itinerary_of(self, course: Course) -> Itinerary:
        slant = course.slant.seen_from(course.lane_start)
        return self._itinerary(course.path, course.body, self.setup.apron, slant)

    def set_course(self, course: Course) -> None:
        tracked = self.tracked.get(course.slot)
        itinerary = self._itinerary_of(course)
        if tracked is None:
            self.tables.add(course.slot)
            self.tables.set_spec(course)
            self.tracked[course.slot] = Tracked(course, itinerary, Habits())
        else:
            if tracked.course.body != course.body or tracked.course.limits != course.limits:
                self.tables.set_spec(course)
            if self.tables.rules.horizon:
                permits = self.tables.world.permits[course.slot]
                permits.clip(max=parting(tracked.course, course), out=permits)
            tracked.course, tracked.itinerary = course, itinerary
        self.tables.set_route(course, itinerary)

    def set_habits(self, slot: int, habits: Habits) -> None:
        tracked = self.tracked[slot]
        if habits.stops_at_red != tracked.habits.stops_at_red:
            self.tables.vehicles[slot].route.next_admission = -INF
        tracked.habits = habits
        self.tables.set_habits(slot, habits)

    def remove(self, slot: int) -> None:
        self.tables.remove(slot)
        for visit in self.tracked.pop(slot).visits:
            self._end(visit)

    def _begin(self, visit: Visit) -> None:
        row = self.tables.ledger.pair_rows
        if (end := self.describe_pairs(visit, visit.slot, row)) > row:
            self.tables.open_pairs(end)
        visits = visit.known.roster.visits
        visits.append(visit)
        if len(visits) == 2:
            self._note_company(visits[0].slot)
        if visit.known.long:
            for other in visits:
                route = self.tables.vehicles[other.slot].route
                self.tracked[other.slot].mark_lock_zone(route, self.setup)

    def _end(self, visit: Visit) -> None:
        visits = visit.known.roster.visits
        visits.remove(visit)
        if len(visits) == 1:
            self._note_company(visits[0].slot)
        self.tables.close_pairs(visit)

    def _note_company(self, slot: int) -> None:
        company = False
        for _, _, known in self.tracked[slot].visits if slot in self.tracked else ():
            company = company or len(known.roster.visits) > 1 or bool(known.overlaps)
        self.tables.vehicles[slot].route.in_company = company

    def stand_in_visits(self, course: Course, stand_in: int) -> list[Visit]:
        return self._due_visits(self._itinerary_of(course), course.lane_start, stand_in, [])[0]

    def _due_visits(
        self, itinerary: Itinerary, start: float, slot: int, held: list[Visit]
    ) -> tuple[list[Visit], float]:
        """Return the visits that a vehicle should have now, and where the next one begins.

        Junctions so close that a body can be in both are entered as one.
        """
        vehicle = self.tables.vehicles[slot]
        position, reach = vehicle.state.front_low, vehicle.driver.claim
        if held:  # one that slows down keeps its place
            reach = max(reach, held[-1].line)
        visits: list[Visit] = []
        chained = -INF
        for distance, known in itinerary.passages:
            line = start + distance
            if position > line + known.end:
                continue
            begins = line - known.notice
            if begins >= reach and begins >= chained:
                return visits, begins
            visits.append(Visit(slot, _rounded(line), known))
            chained = line + known.cleared
        return visits, INF

    def update_visits(self, slot: int) -> None:
        """Admit a vehicle to the junctions that it nears, and take it off those it has left."""
        tracked, route = self.tracked[slot], self.tables.vehicles[slot].route
        old = tracked.visits
        visits, following = self._due_visits(
            tracked.itinerary, tracked.course.lane_start, slot, old
        )
        if visits != old:
            tracked.visits = visits
            for visit in old:
                if visit not in visits:
                    self._end(visit)
            for visit in visits:
                if visit not in old:
                    self._begin(visit)
            self._note_company(slot)
        if visits != old or tracked.new:
            tracked.mark_visits(route, self.setup, self._network)
        route.next_admission, tracked.new = following, False
        light = tracked.itinerary.signals[0] if tracked.habits.stops_at_red else INF
        route.signal_line = tracked.course.lane_start + light
        if visits:
            tracked.mark_course(route, self.setup)
            self._set_prospects(route, tracked)

    def _set_prospects(self, route: Route, tracked: Tracked) -> None:
        course, setup = tracked.course, self.setup
        if not (route.prospects or setup.glides):
            prospects, whole = self._prospects(course.path, course.body, setup.apron)
            self.tables.set_prospects(course.slot, prospects)
            route.always_locked = not whole
        if setup.glides or tracked.itinerary.overtakes:
            route.always_locked = True

    def _list_prospects(self, path: Path, body: Body, apron: float) -> tuple[Table[Prospect], bool]:
        """Return a vehicle's passages and those beside them, and whether they tell the whole story.

        They do not for a jointed body, which folds in a lane change, or where junctions overlap.
        """
        stride = _SPEEDING * path.lane.speed * self.tables.rules.step
        beside = paths_beside(path, self._network.edges, 2 * (body.length + apron), stride)
        starts: dict[tuple[float, bool, int], float] = {}
        for since, one in ((0.0, path), *beside):
            for line, known in self._itinerary(one, body, apron, UPRIGHT).passages:
                starts.setdefault((_rounded(since + line), one is not path, known.number), since)
        rows, whole = [], not body.tractor
        for (line, is_beside, number), since in sorted(starts.items())[:PROSPECTS_EACH]:
            known = self.conflicts.by_number[number]
            length = move.length if (move := known.passage.movement) else INF
            places = since, line - apron, line, length, line + known.end
            rows.append((number, known.roster.number, is_beside, *places, 0))
            whole = whole and not (is_beside and known.overlaps)
        self.tables.make_room_for_junctions(len(self.conflicts.rosters))
        return table_of(Prospect, rows), whole

    def measure(self, pairs: list[list[int]]) -> None:
        """Tell the kernels how each pair of passages, by number, conflicts."""
        entries = []
        for numbers in dict.fromkeys(map(tuple, pairs)):
            one, other = (self.conflicts.by_number[number] for number in numbers)
            if one not in other.conflicts:
                self.conflicts.measure(one, other)
            entries.append((one.number, other.number, other.conflicts[one]))
        self.tables.enter_patterns(entries, self.conflicts)

    def describe_pairs(self, visit: Visit, slot: int, row: int) -> int:
        """Write, from `row` on, both orders of each conflict with another vehicle than `slot`."""
        own, conflicts, tracked = visit.known, self.conflicts, self.tracked[slot]
        others, patterns, partners = own.roster.visits, own.conflicts, list[float]()
        if own.overlaps:
            others = others + conflicts.visits_over(own)
        if not tracked.habits.equipped:
            others = [other for other in others if self.tracked[other.slot].habits.equipped]
        if tracked.new and self._is_out(visit):
            tracked.parted += [other for other in others if self._parted(visit, other)]
            others = [other for other in others if other not in tracked.parted]
        for other_slot, line, other in others:
            if other_slot != slot:
                if (pattern := patterns.get(other)) is None:
                    pattern = conflicts.measure(other, own)
                if pattern != NONE:
                    partners += pattern, other_slot, line
        return self.tables.describe_pairs(row, visit, partners, conflicts)

    def _is_out(self, visit: Visit) -> bool:
        move, front = (
            visit.known.passage.movement,
            self.tables.vehicles[visit.slot].state.front_high,
        )
        return bool(move and front > visit.line + move.length)

    def _parted(self, visit: Visit, other: Visit) -> bool:
        """Tell whether another is on its way out too, by a different exit. No order helps them."""
        return self._is_out(other) and not visit.known.passage.shares_exit(other.known.passage)
