"""Keep a driver able to stop for a vehicle that is about to be inserted on its exit.

SUMO inserts one right behind a junction, and looks out for those inside. Before the line, it sees
only a driver with priority on the one way onto that lane. It never sees a vehicle that sticks out
of the lane beside. A vehicle that overtakes on that lane it takes to be driving away.
"""

from collections.abc import Collection

from sumo_intersafe.control.model.conflicts import Visit
from sumo_intersafe.control.model.messages import DEPARTURES_S
from sumo_intersafe.control.model.model import Model
from sumo_intersafe.control.model.records import INSERTION, Bounds
from sumo_intersafe.geometry.network import Junction, Movement
from sumo_intersafe.geometry.passages import OVERTAKING_M

_HARMLESS_M = 0.5
_FACING_MPS = 4.0
"""From this speed, an emergency stop fits into the least gap that SUMO leaves."""


def _stop_at(bounds: Bounds, place: float) -> None:
    if place < bounds.stop_at:
        bounds.stop_at, bounds.stop_for = place, INSERTION


class Insertions:
    def __init__(self, model: Model) -> None:
        self.model, self.traffic, self.network = model, model.traffic, model.network
        self._edges: Collection[str] = ()
        self._moves: set[Movement] = set()
        """Those that lead to where a vehicle is due."""
        self._junctions: set[Junction] = set()

    def leave_room(self) -> None:
        if self.model.departures is not self._edges:
            self._look()
        for junction in self._junctions:
            for visit in self.traffic.conflicts.visits_at(junction):
                move = visit.known.passage.movement
                if self._faces_a_start(visit):
                    self._crawl(visit)
                if move not in self._moves:
                    continue
                if self._straddles(visit, move):
                    self._stop_short(visit, move)
                else:
                    self._slow_down(visit, move)

    def _look(self) -> None:
        self._edges = edges = self.model.departures
        lanes = (lane for edge in edges for lane in self.network.edges.get(edge, ()))
        self._moves = {move for lane in lanes for move in lane.incoming}
        self._junctions = {move.junction for move in self._moves}

    def _faces_a_start(self, visit: Visit) -> bool:
        passage = visit.known.passage
        lane = passage.lanes[passage.approach].opposite if passage.body.oncoming else None
        return lane is not None and not self._moves.isdisjoint(lane.incoming)

    def _crawl(self, visit: Visit) -> None:
        """Keep it slow all along the stretch where the other may appear."""
        rules, vehicle = self.traffic.tables.rules, self.traffic.tables.vehicles[visit.slot]
        braking = _FACING_MPS * (_FACING_MPS / (2 * vehicle.spec.decel) + rules.step)
        place = max(visit.line - OVERTAKING_M, vehicle.state.front_high) + braking
        if vehicle.state.front_low < visit.line:
            _stop_at(vehicle.bounds, place)

    def _straddles(self, visit: Visit, move: Movement) -> bool:
        body, has_neighbour = visit.known.passage.body, len(self.network.edges[move.exit.edge]) > 1
        over = abs(body.offset) + (body.width - move.exit.width) / 2
        return has_neighbour and over > _HARMLESS_M and not visit.known.passage.prospective

    def _stop_short(self, visit: Visit, move: Movement) -> None:
        """Have it wait at the end of the junction for a moment, if it can still stop there."""
        tables, place = self.traffic.tables, visit.line + move.length
        vehicle = tables.vehicles[visit.slot]
        spec, state, waiting = vehicle.spec, vehicle.state, vehicle.waiting
        braking = state.speed_low * (state.speed_low / spec.decel - tables.rules.step) / 2
        if state.front_low + braking < place and waiting.held_for < 2 * DEPARTURES_S:
            _stop_at(vehicle.bounds, place - _HARMLESS_M)

    def _slow_down(self, visit: Visit, move: Movement) -> None:
        """Have it pass the line at a speed from which the reserve stops it short of the exit."""
        rules, vehicle = self.traffic.tables.rules, self.traffic.tables.vehicles[visit.slot]
        spec, state = vehicle.spec, vehicle.state
        speed, reserve = vehicle.driver.fastest, spec.reserve_decel
        needs = speed * (speed / reserve - rules.step * (not rules.ballistic)) / 2
        if state.front_low > visit.line or needs < move.length - _HARMLESS_M:
            return
        if self.model.lights.has_priority(move):
            is_safe = len(move.exit.incoming) == 1
        else:
            is_safe = vehicle.driver.polite  # it slows down to give way
        room = max(move.length - state.speed_high * rules.step, move.length / 2)
        if not is_safe:
            _stop_at(vehicle.bounds, visit.line + room * reserve / spec.decel)
