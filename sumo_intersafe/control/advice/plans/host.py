"""Show a policy each junction, and turn its proposals into reservations and caps on speed."""

import math
from collections import defaultdict

from sumo_intersafe.control.advice.ordering.arrivals import (
    Arrival,
    headway_between,
    queues,
    reserve,
)
from sumo_intersafe.control.advice.plans.checking import ask
from sumo_intersafe.control.model.records import INF, NONE, RESERVATION, Request
from sumo_intersafe.control.model.view import View
from sumo_intersafe.policies import Junction, Policy, Proposal, Vehicle
from sumo_intersafe.policies.schedule import Schedule, lanes_of, merged, turn_of
from sumo_intersafe.rows import Table
from sumo_intersafe.settings import Settings, check_number

HORIZON_M = 150.0
_NEVER_S = 1e9


def _vehicle(view: View, one: Arrival) -> Vehicle:
    row, habits, move = view.vehicles[one.slot], view.habits(one.slot), one.move
    state, spec, light = row.state, row.spec, ""
    if move.signal and habits.stops_at_red:
        light = "green" if view.is_green(move) else "red"
    middle = (state.speed_low + state.speed_high) / 2
    speed = middle if row.authority.heard else row.authority.likely_speed
    return Vehicle(
        habits.name or str(one.slot), one.distance, speed,
        move.id, move.turn, spec.length, habits.type, spec.equipped, row.waiting.stood,
        move.approach.id, row.authority.likely_accel,
        view.rules.now + one.release_time, one.top_speed, one.crossing_speed, spec.sure_accel,
        habits.yields and habits.stops_at_red, light, view.course(one.slot).stop < one.line,
    )  # fmt: skip


def _times(junction: Junction, proposal: Proposal) -> dict[str, float]:
    """An order gives each of its vehicles the soonest time after those before it."""
    times = {name: min(float(time), _NEVER_S) for name, time in proposal.times.items()}
    if not proposal.order:
        return times
    ranks = {name: float(rank) for rank, name in enumerate(proposal.order)}
    listed = (
        one._replace(earliest=max(one.earliest, times.get(one.id, -math.inf)))
        for one in junction.vehicles
        if one.id in ranks or one.distance <= 0
    )
    order = merged(
        lanes_of(listed), lambda v: turn_of(v.earliest, v.distance <= 0, ranks.get(v.id, INF))
    )
    delays = zip(order, Schedule.of(junction, order).times, strict=True)
    return times | {one.id: junction.time + delay for one, delay in delays if one.id in ranks}


class Host:
    def __init__(self, view: View, policy: Policy, settings: Settings) -> None:
        self.view, self.policy, self.name = view, policy, settings.policy_name
        self._lead_steps = settings.lead_steps
        self.paces = False
        """The policy has proposed a time or an order, so it has taken over from right of way."""
        self.foes: dict[int, int] = {}
        """By slot, the vehicle that the policy named as the reason for a speed."""
        self._period = check_number(
            f"the period of the policy {self.name}", getattr(policy, "period", 0), 0
        )
        self._due = -INF
        self._speeds: dict[int, float] = {}
        self._steered: list[int] = []
        """The vehicles at the junctions that were given speeds in the last step."""

    def consult(self) -> int:
        """Ask the policy where that is due. Return the number of its calls to the solver."""
        view, calls = self.view, getattr(self.policy, "solver_calls", 0)
        slots, self._steered, self._speeds, self.foes = self._steered, [], {}, {}
        if view.rules.now >= self._due:
            self._due, slots = view.rules.now + self._period - 1e-6, list(view)
        by_junction = defaultdict[str, list[Arrival]](list)
        for queue in queues(view, HORIZON_M, slots):
            by_junction[queue[0].move.junction.id] += queue
        for slot in slots if self.paces else ():
            view.vehicles[slot].reservation.time = INF
        for name, arrivals in by_junction.items():
            self._consult_on(name, sorted(arrivals, key=lambda one: (one.distance, one.slot)))
        view.rules.paced = self.paces
        return int(getattr(self.policy, "solver_calls", 0) - calls)

    def _consult_on(self, name: str, arrivals: list[Arrival]) -> None:
        view = self.view
        vehicles = tuple(_vehicle(view, one) for one in arrivals)
        of = {vehicle.id: one for vehicle, one in zip(vehicles, arrivals, strict=True)}
        junction = Junction(
            name, view.rules.now, view.rules.step * self._lead_steps(view.rules.step), vehicles,
            lambda a, b: headway_between(view, of[a.id], of[b.id]),
            lambda a, b: of[a.id].move.gives_way_to(of[b.id].move),
        )  # fmt: skip
        proposal = ask(self.policy, self.name, junction)
        for vehicle, time in _times(junction, proposal).items():
            reserve(view, of[vehicle], time)
            self.paces = True
        self._speeds |= {of[one].slot: float(speed) for one, speed in proposal.speeds.items()}
        self.foes |= {of[one].slot: of[foe].slot for one, foe in proposal.foes.items()}
        self._steered += [one.slot for one in arrivals] if proposal.speeds else []

    def add_speeds(self, requests: Table[Request]) -> None:
        for slot, speed in self._speeds.items():
            if speed < (request := requests[slot]).speed:
                request.speed, request.speed_for, request.order = speed, RESERVATION, NONE
