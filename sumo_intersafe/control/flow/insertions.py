"""Keep a driver able to stop for a vehicle that is about to be inserted on its exit.

SUMO inserts one right behind a junction whoever comes up a minor road, as it counts on them to slow
down. It looks out for them only once they are inside, and never for one who sticks out of the
lane beside.
"""

from sumo_intersafe.control.certificate.changes import RESERVE
from sumo_intersafe.control.messages import Snapshot
from sumo_intersafe.control.records import INF, INSERTION
from sumo_intersafe.control.traffic.conflicts import Visit
from sumo_intersafe.control.traffic.visits import Traffic
from sumo_intersafe.geometry.network import Junction, Movement, Network

_PERIOD_S = 1.0
_FORESIGHT_S = 5.0
_HARMLESS_M = 0.5


class Insertions:
    def __init__(self, traffic: Traffic, network: Network) -> None:
        self.traffic, self.network, self._next_look = traffic, network, INF
        self._moves: set[Movement] = set()
        """Those that lead to where a vehicle is due."""
        self._junctions: set[Junction] = set()

    def leave_room(self, snapshot: Snapshot) -> None:
        if self._next_look == INF and (
            self.traffic.glides or any(not habits.yields for _, habits in snapshot.habits)
        ):
            self._next_look = -INF
        if snapshot.time >= self._next_look:
            self._look(snapshot)
        for junction in self._junctions:
            roster = self.traffic.conflicts.rosters.get(junction)
            for visit in roster.visits if roster else ():
                move, habits = visit.known.passage.movement, self.traffic.tracked[visit.slot].habits
                if move not in self._moves:
                    continue
                if self._straddles(visit, move):
                    self._stop_short(visit, move)
                elif not (habits.yields or snapshot.lookout.has_priority(move)):
                    self._slow_down(visit, move)

    def _look(self, snapshot: Snapshot) -> None:
        edges = snapshot.lookout.departures(_FORESIGHT_S)
        lanes = (lane for edge in edges for lane in self.network.edges.get(edge, ()))
        self._moves = {move for lane in lanes for move in lane.incoming}
        self._junctions = {move.junction for move in self._moves}
        self._next_look = snapshot.time + _PERIOD_S - 1e-6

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
        if (
            state.front_low + braking < place < waiting.stop_at
            and waiting.held_for < 2 * _FORESIGHT_S
        ):
            waiting.stop_at, waiting.stop_for = place - _HARMLESS_M, INSERTION

    def _slow_down(self, visit: Visit, move: Movement) -> None:
        """Have it pass the line at a speed from which the reserve stops it short of the exit."""
        vehicle, step = self.traffic.tables.vehicles[visit.slot], self.traffic.tables.rules.step
        spec, state, waiting = vehicle.spec, vehicle.state, vehicle.waiting
        room = max(move.length - state.speed_high * step, move.length / 2)
        place = visit.line + room * (1 + RESERVE * (spec.emergency_decel / spec.decel - 1))
        if state.front_low <= visit.line and place < waiting.stop_at:
            waiting.stop_at, waiting.stop_for = place, INSERTION
