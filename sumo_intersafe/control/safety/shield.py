"""The shield: the only source of commands.

`review` moves the certificate on to the new state, and shows advice a copy. `decide` takes what is
safe of the proposals, and turns the bounds on each vehicle's speed into commands.
"""

from collections.abc import Sequence

from sumo_intersafe.compiled import Array, entry, kernel, load
from sumo_intersafe.control.model.leaders import find_leaders, follow_into_junctions
from sumo_intersafe.control.model.messages import Command, Decision, LaneWish, Permit
from sumo_intersafe.control.model.model import Model
from sumo_intersafe.control.model.pairs import renew
from sumo_intersafe.control.model.records import (
    FREE,
    INF,
    LOCKED,
    NONE,
    STOP_LINE,
    STRANDED,
    Outcome,
    Request,
    Reservation,
)
from sumo_intersafe.control.model.view import View, copy_world
from sumo_intersafe.control.model.world import Answers, World
from sumo_intersafe.control.model.yielding import list_doubts, list_giving_way, narrow
from sumo_intersafe.control.safety import standstills
from sumo_intersafe.control.safety.actions import choose_actions, describe, stops_yielding
from sumo_intersafe.control.safety.backups import drop_idle_backups, shorten_backups
from sumo_intersafe.control.safety.body_checks import BodyChecks
from sumo_intersafe.control.safety.bounds import bound_speeds
from sumo_intersafe.control.safety.hazards import stop_blue_lights_in_wrong_lane
from sumo_intersafe.control.safety.insertions import Insertions
from sumo_intersafe.control.safety.lane_changes import grant
from sumo_intersafe.control.safety.lane_gate import (
    UNMEASURED,
    lane_rule,
    list_near,
    rule_for_needed_change,
)
from sumo_intersafe.control.safety.margins import fit_margins
from sumo_intersafe.control.safety.orders import complete
from sumo_intersafe.control.safety.permits import issue_permits
from sumo_intersafe.control.safety.proposals import Proposals, take
from sumo_intersafe.control.safety.stand_ins import LaneChange, accept_lane_change
from sumo_intersafe.control.safety.standstills import list_broken
from sumo_intersafe.geometry import bodies, contacts
from sumo_intersafe.rows import Table, for_python, new_table


class _Counts:
    """How many rows of `Answers` have been filled."""

    outcomes: int
    unmeasured: int
    giving_way: int
    unsafe: bool


@kernel
def _renew_certificate(world: World) -> None:
    """Give every conflicting pair an order and every vehicle a backup, for the new state."""
    renew(world)
    find_leaders(world)
    for slot in range(world.rules[0].slots):
        request = world.vehicles[slot].request
        request.stop_at, request.stop_for, request.speed, request.creep = INF, STOP_LINE, INF, False
    shorten_backups(world)
    follow_into_junctions(world)
    complete(world)
    stop_blue_lights_in_wrong_lane(world)
    drop_idle_backups(world)
    fit_margins(world)


@entry
def _review(world: World, copy: World, doubts: Array, again: bool) -> int:
    """Bound every speed, and make the copy. Or first list the drivers worth a closer look."""
    if not again:
        _renew_certificate(world)
    bound_speeds(world)
    count = 0 if again or world.rules[0].horizon else list_doubts(world, doubts)
    if count == 0:
        copy_world(world, copy)
    return count


@entry
def _conclude(world: World, answers: Answers, bound: bool, counts: Table[_Counts]) -> None:
    """Report each vehicle that is not left alone."""
    rules, count = world.rules[0], counts[0]
    count.outcomes, count.unmeasured, count.giving_way, count.unsafe = 0, 0, 0, False
    if bound:
        bound_speeds(world)
    if rules.horizon:
        for slot in range(rules.slots):
            vehicle = world.vehicles[slot]
            held = vehicle.bounds.unsafe or (
                vehicle.waiting.stood > 0 and not vehicle.spec.equipped
            )
            count.unsafe |= vehicle.state.active and held
        count.outcomes = issue_permits(world, answers.outcomes)
        list_near(world)
        for index in range(count.outcomes):
            outcome, wanted = answers.outcomes[index], answers.unmeasured[count.unmeasured]
            outcome.lane_rule = rule_for_needed_change(world, outcome.slot, wanted)
            count.unmeasured += outcome.lane_rule == UNMEASURED
        return
    choose_actions(world)
    list_near(world)
    for slot in range(rules.slots):
        vehicle, outcome = world.vehicles[slot], answers.outcomes[count.outcomes]
        if not (vehicle.state.active and vehicle.spec.equipped):
            count.unsafe |= (
                vehicle.state.active
                and vehicle.waiting.stood > 0
                and vehicle.bounds.held_by != NONE
            )
            continue
        outcome.lane_rule = lane_rule(world, slot, answers.unmeasured[count.unmeasured])
        outcome.not_yielding = stops_yielding(rules, vehicle)
        count.unmeasured += outcome.lane_rule == UNMEASURED
        count.unsafe |= vehicle.bounds.unsafe
        if vehicle.bounds.action or outcome.not_yielding or outcome.lane_rule != FREE:
            describe(world, slot, outcome)
            count.outcomes += 1
    count.giving_way = list_giving_way(world, answers.slots)


def _command(out: Outcome) -> Command:
    return Command(
        out.slot, out.speed, out.action, out.wanted, out.other, out.area, out.reason, out.unsafe
    )


class Shield:
    def __init__(self, model: Model) -> None:
        self.model, self.tables, self.view = model, model.tables, View(model)
        self._insertions = Insertions(model)
        self._bodies = BodyChecks(self.tables, self.view.passage)
        world, answers = self.tables.world, self.tables.answers
        self._review = load(_review, world, world, answers.slots, True)
        self._count_table = new_table(_Counts, 1)
        self._counts = for_python(_Counts, self._count_table)[0]
        self._conclude = load(_conclude, world, answers, True, self._count_table)
        self._take = load(
            take, world, new_table(Request, 0), new_table(Reservation, 0), world.changes, 0
        )
        load(accept_lane_change, world, LaneChange(0, 0, 0, 0, True, True, True))
        standstills.load_kernels(world, answers.orders)
        bodies.load_kernels()
        contacts.load_kernels()

    def review(self) -> View:
        """Bound every speed by the stored orders and backups, and return a copy of the result."""
        self._insertions.leave_room()
        world, copy, doubts = self.tables.world, self.view.make_room(), self.tables.answers.slots
        if count := self._review(world, copy, doubts, False):
            narrow(self.model, doubts[:count].tolist())
            self._review(world, copy, doubts, True)
        return self.view

    def decide(self, proposals: Proposals, lane_wishes: Sequence[LaneWish]) -> Decision:
        tables = self.tables
        tables.rules.paced = bool(proposals.paced)
        changed = self._take(tables.world, *proposals[:4])
        for row in proposals.trades:
            changed |= standstills.trade_places(self._bodies, row)
        self._settle(changed)
        if self._counts.unsafe:
            rows = tables.answers.orders
            broken = rows[: list_broken(tables.world, rows)].tolist()
            if standstills.stop_short(self._bodies, broken):
                self._settle(True)
        decision = self._read()
        return self._grant_lane_changes(decision, lane_wishes) if lane_wishes else decision

    def _settle(self, bound: bool) -> None:
        """Conclude, and measure the conflicts that the lane gate asks for."""
        tables = self.tables
        self._conclude(tables.world, tables.answers, bound, self._count_table)
        while count := self._counts.unmeasured:
            self.model.traffic.measure(tables.answers.unmeasured[:count].tolist())
            self._conclude(tables.world, tables.answers, False, self._count_table)

    def _grant_lane_changes(self, decision: Decision, wishes: Sequence[LaneWish]) -> Decision:
        waiting = decision.locked + decision.stranded
        granted, made_room = grant(self.model.traffic, self._bodies, wishes, waiting)
        if made_room:
            self._settle(False)
            decision = self._read()
        changing = {wish.course.slot for wish in granted}
        decision.locked = [slot for slot in decision.locked if slot not in changing]
        decision.sent_over = [wish for wish in granted if wish.forced]
        return decision

    def _read(self) -> Decision:
        counts = self._counts
        if self.tables.rules.horizon:
            outcomes = map(self.tables.outcomes.__getitem__, range(counts.outcomes))
            permits = [
                Permit(out.stop_by, out.not_yielding, out.lane_rule == FREE, _command(out))
                for out in outcomes
            ]
            unsafe = any(permit.command.unsafe for permit in permits)
            return Decision(permits=permits, verdict="unsafe" if unsafe else "safe")
        decision = Decision()
        if counts.giving_way:
            decision.giving_way = self.tables.answers.slots[: counts.giving_way].tolist()
        for index in range(counts.outcomes):
            out = self.tables.outcomes[index]
            if out.action:
                decision.commands.append(_command(out))
                if out.unsafe:
                    decision.verdict = "unsafe"
                elif decision.verdict == "safe":
                    decision.verdict = "bounded"
            if out.not_yielding:
                decision.not_yielding.append(out.slot)
            if out.lane_rule in (LOCKED, STRANDED):
                (decision.locked if out.lane_rule == LOCKED else decision.stranded).append(out.slot)
        return decision
