"""One step of the supervisor: a snapshot in, a decision out."""

import numpy as np

from sumo_intersafe.compiled import load
from sumo_intersafe.control.certificate.bounds import bound_speeds, conclude, decide
from sumo_intersafe.control.flow.lane_changes import MADE_ROOM, STRANDED_S, stand_in_fits
from sumo_intersafe.control.messages import Command, Decision, LaneWish, Snapshot
from sumo_intersafe.control.ordering.disputes import resolve
from sumo_intersafe.control.policies.planning import Planner
from sumo_intersafe.control.traffic.conflicts import Roster
from sumo_intersafe.control.traffic.drivers import sense
from sumo_intersafe.control.traffic.people import look_out
from sumo_intersafe.control.traffic.visits import Traffic
from sumo_intersafe.control.warm_up import load_kernels
from sumo_intersafe.control.world import INF
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.geometry.outlines import poses
from sumo_intersafe.settings import Settings
from sumo_intersafe.verification.scheduling import Status


class Controller:
    def __init__(
        self, network: Network, supervised: set[Junction], settings: Settings, step: float
    ) -> None:
        self.settings = settings
        self.traffic = Traffic(network, supervised, settings.clearance)
        clock = self.traffic.clock
        clock["step"], clock["patience"] = step, settings.patience
        clock["position_noise"], clock["speed_noise"] = (
            settings.position_noise,
            settings.speed_noise,
        )
        self._random = np.random.default_rng(settings.seed)
        self._noisy = bool(settings.position_noise or settings.speed_noise)
        plans = settings.policy in ("coordinated", "fcfs")
        self.planner = Planner(self.traffic, settings) if plans else None
        world, reals = self.traffic.world, np.zeros(0)
        self._sense = load(sense, world, 0.0, np.zeros(0, np.int64), reals, reals)
        self._decide = load(decide, world)
        load_kernels(world)

    def decide(self, snapshot: Snapshot) -> Decision:
        self._take_in(snapshot)
        traffic, decision = self.traffic, Decision()
        if self.planner:
            decision.solver_calls = self.planner.plan(snapshot.time)
        disputes, lines = self._decide(traffic.world)
        if disputes:
            for slot in self._reported_slots(disputes):
                decision.solver_calls += 1
                if resolve(traffic.world, slot, self.settings.solver_budget) is Status.TIME_OUT:
                    decision.verdict = "time_out"
                bound_speeds(traffic.world)
            lines = conclude(traffic.world)
        self._read_report(lines, decision)
        if snapshot.lane_wishes:
            self._try_lane_changes(snapshot.lane_wishes, decision)
        return decision

    def _reported_slots(self, count: int) -> list[int]:
        slots: list[int] = self.traffic.world.work[1, :count].tolist()
        return slots

    def _take_in(self, snapshot: Snapshot) -> None:
        traffic, positions, speeds = self.traffic, snapshot.positions, snapshot.speeds
        for slot in snapshot.gone:
            traffic.remove(slot)
            if self.planner:
                self.planner.forget(slot)
        for course in snapshot.courses:
            traffic.place(course)
        for slot, driver in snapshot.drivers:
            traffic.set_driver(slot, driver)
        if self._noisy:
            errors = self._random.uniform(-1, 1, (2, len(speeds)))
            positions = positions + errors[0] * self.settings.position_noise
            speeds = speeds + errors[1] * self.settings.speed_noise
        if count := self._sense(traffic.world, snapshot.time, snapshot.slots, positions, speeds):
            for slot in self._reported_slots(count):
                traffic.update_visits(slot)
        for junction, spots in snapshot.footsteps:
            for slot, line, way in traffic.conflicts.places[junction].visits:
                start, width = line - way.passage.margin, way.passage.body.width
                for part in () if way.passage.prospective else poses(way.passage):
                    look_out(traffic.world, slot, part, start, width, spots)

    def _read_report(self, lines: tuple[int, int], decision: Decision) -> None:
        world, (count, locked) = self.traffic.world, lines
        decision.locked = world.work[0, :locked].tolist() if locked else []
        for line in world.report[:count].tolist() if count else ():
            slot, speed, action, wanted, other, area, urged, unsafe = line
            slot = int(slot)
            if action:
                command = Command(slot, speed, int(action), wanted, int(other), int(area))
                decision.commands.append(command)
                if unsafe:
                    decision.verdict = "unsafe"
                elif decision.verdict == "safe":
                    decision.verdict = "bounded"
            if urged:
                decision.urged.append(slot)

    def _try_lane_changes(self, wishes: list[LaneWish], decision: Decision) -> None:
        """Allow the changes that keep the state safe, one per junction, as each is tried alone."""
        traffic, of, busy, answers = self.traffic, self.traffic.columns, set[Roster](), {}
        for wish in wishes:
            course = wish.course
            slot, stood = course.slot, of.stood.item(course.slot)
            if slot not in decision.locked or of.goal.item(slot) > -INF:
                continue
            if stood > STRANDED_S:  # one lane at a time
                course = course._replace(path=course.path._replace(swerve=0, way_out=()))
            stand_in = traffic.stand_in_for(slot)
            visits = traffic.stand_in_visits(course, stand_in)
            places = {visit.way.place for visit in visits}
            if places & busy:
                continue
            start = end = (int(traffic.clock["arc_count"]) + 1) // 2 * 2
            for visit in visits:
                end = traffic.add_pairs(visit, slot, end)
            forced = bool(wish.forced)
            if fits := stand_in_fits(traffic.world, slot, stand_in, (start, end), wish.gap, forced):
                answers[slot] = fits
                busy |= places
                decision.sent_over += [wish] * forced
        if MADE_ROOM in answers.values():
            decision.commands, decision.urged = [], []
            self._read_report(conclude(traffic.world), decision)
        if answers:
            decision.locked = [slot for slot in decision.locked if slot not in answers]
