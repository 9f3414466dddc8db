"""One step of the supervisor: a snapshot in, a decision out."""

import math

import numpy as np

from sumo_intersafe.compiled import load
from sumo_intersafe.control import stages
from sumo_intersafe.control.advice.flow.nudges import nudge
from sumo_intersafe.control.advice.flow.rings import Rings
from sumo_intersafe.control.advice.ordering import disputes
from sumo_intersafe.control.advice.ordering.arbiter import Arbiter
from sumo_intersafe.control.advice.ordering.headways import forget_timetables
from sumo_intersafe.control.advice.plans.planning import Planner
from sumo_intersafe.control.model.messages import Command, Decision, Snapshot
from sumo_intersafe.control.model.people import People
from sumo_intersafe.control.model.records import LOCKED, NONE, STRANDED
from sumo_intersafe.control.model.visits import Traffic
from sumo_intersafe.control.model.yielding import narrow
from sumo_intersafe.control.safety import standstills
from sumo_intersafe.control.safety.broken import list_broken, shortest_stop, trade_places
from sumo_intersafe.control.safety.insertions import Insertions
from sumo_intersafe.control.safety.lane_changes import grant, try_lane_change
from sumo_intersafe.control.safety.reversals import Reversals
from sumo_intersafe.control.safety.stand_ins import LaneChange
from sumo_intersafe.geometry import bodies
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.rows import new_table
from sumo_intersafe.settings import Settings
from sumo_intersafe.verification.scheduling import Status


class Controller:
    def __init__(
        self, network: Network, supervised: set[Junction], settings: Settings, step: float
    ) -> None:
        self.settings = settings
        delay = math.ceil(settings.margin / step - 1e-6)
        self.traffic = Traffic(network, supervised, settings.clearance, delay)
        self.tables = self.traffic.tables
        rules = self.tables.rules
        rules.step, rules.patience, rules.margin = step, settings.patience, settings.margin
        rules.position_noise, rules.speed_noise = settings.position_noise, settings.speed_noise
        self._random = np.random.default_rng(settings.seed)
        rules.noisy = bool(settings.position_noise or settings.speed_noise)
        plans = settings.policy in ("coordinated", "fcfs")
        self.planner = Planner(self.traffic, settings) if plans else None
        self.arbiter = Arbiter(self.traffic, settings.solver_budget, plans)
        rules.paced = plans
        self.people, self.rings = People(self.traffic, network), Rings(self.traffic)
        self.insertions = Insertions(self.traffic, network)
        self.reversals = Reversals(self.traffic, network)
        self._load_kernels()

    def _load_kernels(self) -> None:
        """Have all compiled code ready before the first step."""
        world, answers = self.tables.world, self.tables.answers
        slots, reals = np.zeros(0, np.int64), np.zeros(0)
        self._sense = load(stages.sense, world, slots, reals, reals, answers.slots)
        self._verify = load(stages.verify, world, answers)
        self._decide = load(stages.decide, world, answers)
        self._bound, self._conclude = (
            load(stages.bound, world, True),
            load(stages.conclude, world, answers),
        )
        pairs, jobs = new_table(disputes.Pair, 0), new_table(disputes.Job, 0)
        load(disputes.gather, world, 0, True, pairs, np.zeros((2, 2, 2, 2)), jobs)
        load(disputes.propose, world, slots, np.zeros((2, 2), np.int64), True)
        load(try_lane_change, world, LaneChange(0, 0, 0, 0, True, True, True))
        load(list_broken, world, answers.near)
        load(trade_places, world, 0)
        load(shortest_stop, world, 0)
        bodies.load_kernels()

    def decide(self, snapshot: Snapshot) -> Decision:
        tables, decision = self.tables, Decision()
        self._take_in(snapshot, decision)
        if self.planner:
            decision.solver_calls = self.planner.plan(snapshot.time)
        self.rings.keep_open(snapshot.time)
        self.insertions.leave_room(snapshot)
        counts = self._verify(tables.world, tables.answers)
        if counts.doubts:
            present = [slot for slot in self._listed(counts.doubts) if slot in self.traffic.tracked]
            narrow(self.traffic, present, snapshot.lookout)
            self._bound(tables.world, False)
            counts = self._decide(tables.world, tables.answers)
        if counts.disputes:
            self._settle(self._listed(counts.disputes), snapshot, decision)
            counts = self._conclude(tables.world, tables.answers)
        self._read_answers(counts, decision)
        if decision.commands and standstills.guard(self.traffic, decision.commands):
            self._bound(tables.world, False)
            self._read_answers(self._conclude(tables.world, tables.answers), decision)
        if snapshot.lane_wishes:
            waiting = decision.locked + decision.stranded
            granted, made_room = grant(self.traffic, snapshot.lane_wishes, waiting)
            if made_room:
                self._read_answers(self._conclude(tables.world, tables.answers), decision)
            changing = {wish.course.slot for wish in granted}
            decision.locked = [slot for slot in decision.locked if slot not in changing]
            decision.sent_over = [wish for wish in granted if wish.forced]
        nudge(self.traffic, self.rings.insiders, decision.commands, snapshot.lookout)
        self.reversals.put_off(decision.commands)
        return decision

    def _settle(self, disputants: list[int], snapshot: Snapshot, decision: Decision) -> None:
        for slot in disputants:
            vehicle = self.tables.vehicles[slot]
            bounded = vehicle.bounds.blocker != NONE or vehicle.bounds.pushed_for != NONE
            if bounded or vehicle.dispute.stuck:  # an earlier ruling may have freed it
                statuses = self.arbiter.rule(slot, snapshot.lookout.is_green)
                decision.solver_calls += len(statuses)
                if Status.TIME_OUT in statuses:
                    decision.verdict = "time_out"
                self._bound(self.tables.world, True)
            vehicle.dispute.stuck = False

    def _listed(self, count: int) -> list[int]:
        return self.tables.answers.slots[:count].tolist() if count else []

    def _take_in(self, snapshot: Snapshot, decision: Decision) -> None:
        traffic, tables = self.traffic, self.tables
        positions, speeds = snapshot.positions, snapshot.speeds
        for lane in snapshot.new_limits:
            tables.world.speed_limits[lane.number] = lane.speed
        if snapshot.reshaped:
            traffic.forget_shapes()
        if snapshot.new_limits or snapshot.reshaped:
            forget_timetables()
        for slot in snapshot.gone:
            traffic.remove(slot)
        for course in snapshot.courses:
            traffic.set_course(course)
        for slot, habits in snapshot.habits:
            traffic.set_habits(slot, habits)
        if tables.rules.noisy:
            errors = self._random.uniform(-1, 1, (2, len(speeds)))
            positions = positions + errors[0] * self.settings.position_noise
            speeds = speeds + errors[1] * self.settings.speed_noise
        tables.rules.now = snapshot.time
        due = self._sense(tables.world, snapshot.slots, positions, speeds, tables.answers.slots)
        for slot in self._listed(due):
            traffic.update_visits(slot)
            if kind := tables.vehicles[slot].state.surprise:
                decision.surprises.append((slot, kind))
        for junction, walks in snapshot.walks:
            self.people.take_in(junction, walks)

    def _read_answers(self, counts: stages.Counts, decision: Decision) -> None:
        tables = self.tables
        while counts.unmeasured:
            self.traffic.measure(tables.answers.unmeasured[: counts.unmeasured].tolist())
            counts = self._conclude(tables.world, tables.answers)
        decision.commands, decision.urged, decision.locked, decision.stranded = [], [], [], []
        for index in range(counts.outcomes):
            out = tables.outcomes[index]
            if out.action:
                decision.commands.append(Command(
                    out.slot, out.speed, out.action, out.wanted, out.other, out.area, out.reason,
                    out.unsafe,
                ))  # fmt: skip
                if out.unsafe:
                    decision.verdict = "unsafe"
                elif decision.verdict == "safe":
                    decision.verdict = "bounded"
            if out.urged:
                decision.urged.append(out.slot)
            if out.lane_rule in (LOCKED, STRANDED):
                (decision.locked if out.lane_rule == LOCKED else decision.stranded).append(out.slot)
