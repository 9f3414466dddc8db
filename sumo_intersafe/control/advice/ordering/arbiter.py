"""Before an override begins, ask OR-Tools whether it must, and if so, who is to wait."""

from sumo_intersafe.control.advice.ordering.arrivals import (
    Arrival,
    in_last_order,
    queues,
    reserve,
    schedule_of,
)
from sumo_intersafe.control.advice.ordering.jobshop import Dispute
from sumo_intersafe.control.model.records import INF, KEEP_CLEAR
from sumo_intersafe.control.model.view import View
from sumo_intersafe.verification.scheduling import Status

_LOOK_AHEAD_M = 100.0
_PER_LANE = 6
_CLOSE_M, _CLOSE_S = 12.0, 2.0
"""A vehicle that follows within this distance plus this time belongs to its leader's platoon."""
_WEIGHT_PER_MPS = 0.1
_WEIGHT_AT_PATIENCE = 0.5
_LONG_AGO_S = 1e3


class Arbiter:
    def __init__(self, view: View, budget: float) -> None:
        self.view, self.budget = view, budget

    def rule(self, slot: int, stuck: bool) -> list[Status]:
        """Return the status of each solver call. Without an answer, the certificate stands."""
        vehicle = self.view.vehicles[slot]
        if vehicle.bounds.reason == KEEP_CLEAR and not stuck:
            status = None if self.view.rules.paced else self._choose_who_waits(slot)
            return [status] if status else []
        return Dispute(self.view, slot, stuck).settle(self.budget)

    def _weight(self, one: Arrival, head: Arrival) -> float:
        """Delay counts more for a vehicle that would have to stop, or whose lane has waited."""
        waited = self.view.vehicles[head.slot].waiting.held_for / self.view.rules.patience
        speed = self.view.vehicles[one.slot].state.speed_low
        return 1 + _WEIGHT_PER_MPS * speed + _WEIGHT_AT_PATIENCE * waited**2

    def _predictable(self, queue: list[Arrival], disputant: int) -> list[Arrival]:
        """When a driver who gives way will go is up to that driver, also for those behind."""
        kept = []
        for one in queue:
            if one.distance > 0 and one.slot != disputant and self.view.habits(one.slot).yields:
                break
            committed = self._is_committed(one)
            kept.append(
                one._replace(reservation=one.release_time - _LONG_AGO_S) if committed else one
            )
        return kept[: _PER_LANE + sum(one.distance <= 0 for one in kept)]

    def _choose_who_waits(self, slot: int) -> Status | None:
        """Give reservations to all who are coming, platoon by platoon."""
        junction = self.view.visits(slot)[0][1].junction
        coming = queues(self.view, _LOOK_AHEAD_M, self.view, junction)
        lanes = [self._predictable(one, slot) for one in coming]
        weights, platoons = dict[int, float](), dict[int, int]()
        for lane in lanes:
            waiting = [one for one in lane if not self._is_committed(one)]
            for ahead, one in zip([None, *waiting], waiting, strict=False):
                speed = self.view.vehicles[one.slot].state.speed_low
                joins = ahead and one.distance - ahead.distance < _CLOSE_M + _CLOSE_S * speed
                platoons[one.slot] = platoons[ahead.slot] if ahead and joins else one.slot
                weights[one.slot] = self._weight(one, waiting[0])
        arrivals = in_last_order(lanes)
        result = schedule_of(self.view, arrivals).search(
            lambda i, j: arrivals[i].slot in platoons and arrivals[j].slot in platoons,
            [weights.get(one.slot, 0.0) for one in arrivals], [INF] * len(arrivals),
            [platoons.get(one.slot, one.slot) for one in arrivals], self.budget,
        )  # fmt: skip
        if result and result.status is Status.SOLVED:
            for one, time in zip(arrivals, result.times, strict=True):
                reserve(self.view, one, self.view.rules.now + time)
        return result.status if result else None

    def _is_committed(self, one: Arrival) -> bool:
        vehicle = self.view.vehicles[one.slot]
        speed, step = vehicle.state.speed_low, self.view.rules.step
        return speed * (speed / vehicle.spec.decel - step) / 2 > one.distance + 0.1
