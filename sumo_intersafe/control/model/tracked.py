"""What Python keeps of a vehicle in view, and the places on its `Route` that follow from that.

Each is written on an event: a new lane, or admission to a junction or release from one.
"""

from dataclasses import dataclass, field

from sumo_intersafe.control.model.conflicts import Visit
from sumo_intersafe.control.model.itinerary import Itinerary
from sumo_intersafe.control.model.messages import Course, Habits, Setup
from sumo_intersafe.control.model.records import AT_THE_END_M, INF, Route
from sumo_intersafe.control.model.reversals import rolls_until
from sumo_intersafe.geometry.kerbs import kerbs_swept
from sumo_intersafe.geometry.network import Network
from sumo_intersafe.geometry.passages import OVERTAKING_M, TAIL_CORNER_M

VIEW_PAST_JUNCTION_M = 40.0
"""Past the apron, vehicles on an exit stay in view this far, so a push can count on free road."""


@dataclass(slots=True)
class Tracked:
    course: Course
    itinerary: Itinerary
    habits: Habits
    visits: list[Visit] = field(default_factory=list)
    new: bool = True
    parted: list[Visit] = field(default_factory=list)
    """The vehicles that were leaving a junction as it appeared. It has no order with them."""

    def mark_visits(self, route: Route, setup: Setup, network: Network) -> None:
        """Write what changes only when a vehicle is admitted or released."""
        visits = self.visits
        route.admitted = bool(visits)
        if not visits:
            route.next_release, route.lock_from = INF, INF
            route.horizon, route.rolls_until = -INF, -INF
            return
        (_, line, first), (_, last_line, last) = visits[0], visits[-1]
        passage, move = first.passage, first.passage.movement
        route.stop_line, route.cleared = line, line + first.cleared
        route.next_release, route.last_wait = line + first.end, line + passage.waiting_places[-1]
        route.next_visit = next((visit.line for visit in visits if visit.line > line), INF)
        route.horizon = last_line + last.end - last.passage.body.length + VIEW_PAST_JUNCTION_M
        route.stops_from = move.sighted_from(line) if move and move.state in "sw" else -INF
        route.no_waiting = passage.junction.kind == "rail_crossing" or (
            setup.pedestrians and kerbs_swept(network, passage).crossing
        )

    def mark_course(self, route: Route, setup: Setup) -> None:
        """Write what changes with an admitted vehicle's lane too."""
        course, itinerary = self.course, self.itinerary
        start, after = course.lane_start, self.visits[0].line + 0.01
        for line in (*itinerary.lines, INF):
            if start + line > after:
                route.next_line = start + line
                break
        route.rolls_until = rolls_until(course, setup.apron)
        route.crossing = start + itinerary.crossing if setup.pedestrians else INF
        second_light = itinerary.signals[1] if self.habits.stops_at_red else INF
        stop = min(itinerary.end, itinerary.narrows, itinerary.unsupervised, second_light)
        route.throttle_limit = min(start + stop, course.stop, route.horizon - 5.0)
        self.mark_lock_zone(route, setup)

    def mark_lock_zone(self, route: Route, setup: Setup) -> None:
        """Write between which places a lane change needs permission."""
        can_move = self.itinerary.changes_lane or setup.sublanes
        overtakes = self.itinerary.overtakes
        if self.visits and (can_move or overtakes) and not self.course.body.oncoming:
            (_, line, first), (_, last_line, last) = self.visits[0], self.visits[-1]
            lead_in = OVERTAKING_M if overtakes else 0.0 if setup.glides else TAIL_CORNER_M
            dead_end = 0.0 if first.passage.movement else AT_THE_END_M
            route.lock_from = line - max(first.roster.reach()[0], lead_in, dead_end)
            route.lock_to = last_line + max(last.cleared + last.roster.reach()[1], AT_THE_END_M)
        else:
            route.lock_from = INF
