"""Before an override begins, ask OR-Tools whether it must, and if so, who is to wait."""

from collections.abc import Callable

from sumo_intersafe.control.advice.ordering.arrivals import (
    Arrival,
    Crossings,
    in_last_order,
    queues,
)
from sumo_intersafe.control.advice.ordering.jobshop import Dispute
from sumo_intersafe.control.model.records import INF, KEEP_CLEAR
from sumo_intersafe.control.model.visits import Traffic
from sumo_intersafe.geometry.network import Movement
from sumo_intersafe.verification.scheduling import Status

_LOOK_AHEAD_M = 100.0
_PER_LANE = 6
_CLOSE_M, _CLOSE_S = 12.0, 2.0
"""A vehicle that follows within this distance plus this time belongs to its leader's platoon."""
_WEIGHT_PER_MPS = 0.1
_WEIGHT_AT_PATIENCE = 0.5
_LONG_AGO_S = 1e3
_YELLOW_S = 2.5
"""A light that is green now is taken not to be red within this time."""


class Arbiter:
    def __init__(self, traffic: Traffic, budget: float, planned: bool) -> None:
        """If the crossings are `planned`, who waits has been chosen already."""
        self.traffic, self.tables, self.budget, self.planned = (
            traffic,
            traffic.tables,
            budget,
            planned,
        )

    def rule(self, slot: int, is_green: Callable[[Movement], bool]) -> list[Status]:
        """Return the status of each solver call. Without an answer, the certificate stands."""
        vehicle = self.tables.vehicles[slot]
        if vehicle.bounds.reason == KEEP_CLEAR and not vehicle.dispute.stuck:
            status = None if self.planned else self._choose_who_waits(slot)
            return [status] if status else []
        self._look_at_signals(slot, is_green)
        return Dispute(self.tables, slot).settle(self.budget, vehicle.dispute.stuck)

    def _look_at_signals(self, slot: int, is_green: Callable[[Movement], bool]) -> None:
        """Let a backup carry on through a green light, for those at the vehicle's junctions."""
        for visit in self.traffic.tracked[slot].visits:
            for other in visit.known.roster.visits:
                move, vehicle = other.known.passage.movement, self.tables.vehicles[other.slot]
                left = vehicle.route.signal_line - vehicle.state.front_low
                near = left < max(vehicle.state.speed_low, vehicle.spec.sure_accel) * _YELLOW_S
                if (
                    move
                    and near
                    and abs(other.line - vehicle.route.signal_line) < 0.01
                    and is_green(move)
                ):
                    vehicle.route.green_at = self.tables.rules.now

    def _weight(self, one: Arrival, head: Arrival) -> float:
        """Delay counts more for one who would have to stop, or whose lane has waited."""
        waited = self.tables.vehicles[head.slot].waiting.held_for / self.tables.rules.patience
        speed = self.tables.vehicles[one.slot].state.speed_low
        return 1 + _WEIGHT_PER_MPS * speed + _WEIGHT_AT_PATIENCE * waited**2

    def _predictable(self, queue: list[Arrival], disputant: int) -> list[Arrival]:
        """When a driver who gives way will go is up to that driver, also for those behind."""
        kept = []
        for one in queue:
            if (
                one.distance > 0
                and one.slot != disputant
                and self.traffic.tracked[one.slot].habits.yields
            ):
                break
            committed = self._is_committed(one)
            kept.append(one._replace(turn=one.release_time - _LONG_AGO_S) if committed else one)
        return kept[: _PER_LANE + sum(one.distance <= 0 for one in kept)]

    def _choose_who_waits(self, slot: int) -> Status | None:
        """Give turns to all who are coming, platoon by platoon."""
        junction = self.traffic.tracked[slot].visits[0].known.passage.junction
        lanes = [
            self._predictable(one, slot) for one in queues(self.traffic, _LOOK_AHEAD_M, junction)
        ]
        weights, platoons = dict[int, float](), dict[int, int]()
        for lane in lanes:
            waiting = [one for one in lane if not self._is_committed(one)]
            for ahead, one in zip([None, *waiting], waiting, strict=False):
                speed = self.tables.vehicles[one.slot].state.speed_low
                joins = ahead and one.distance - ahead.distance < _CLOSE_M + _CLOSE_S * speed
                platoons[one.slot] = platoons[ahead.slot] if ahead and joins else one.slot
                weights[one.slot] = self._weight(one, waiting[0])
        arrivals = in_last_order(lanes)
        crossings = Crossings(self.traffic, arrivals)
        result = crossings.search(
            lambda i, j: arrivals[i].slot in platoons and arrivals[j].slot in platoons,
            [weights.get(one.slot, 0.0) for one in arrivals], [INF] * len(arrivals),
            [platoons.get(one.slot, one.slot) for one in arrivals], self.budget,
        )  # fmt: skip
        if result and result.status is Status.SOLVED:
            crossings.times = list(result.times)
            crossings.hand_out()
        return result.status if result else None

    def _is_committed(self, one: Arrival) -> bool:
        vehicle = self.tables.vehicles[one.slot]
        speed, step = vehicle.state.speed_low, self.tables.rules.step
        return speed * (speed / vehicle.spec.decel - step) / 2 > one.distance + 0.1
