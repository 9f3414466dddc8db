"""Break each cycle of the wait-for graph, by the cheapest remedy that works.

A cycle gets the cheapest remedies as soon as it forms. While its vehicles still stand, a dearer one
is added every few seconds. A vehicle that the watchdog finds is treated likewise, cycle or not.

No remedy helps where the bodies have no room to get past each other: long vehicles in mid-turn, an
overtaking vehicle held face to face with another, one that is inserted against the traffic on a
two-way lane, or one that sticks half way through a lane change. SUMO's teleport then ends the jam.
"""

from enum import IntEnum

from sumo_intersafe.compiled import entry, load
from sumo_intersafe.control.advice.flow.wait_graph import WATCHDOG_S, Reason, Wait, WaitGraph
from sumo_intersafe.control.advice.ordering.repairs import break_cycles, is_open
from sumo_intersafe.control.model.records import (
    INF,
    KEEP_CLEAR,
    NONE,
    STANDING_MPS,
    UNUSED_PERMIT,
    Request,
    Vehicle,
)
from sumo_intersafe.control.model.view import View
from sumo_intersafe.control.model.world import World
from sumo_intersafe.control.safety.body_checks import BodyChecks
from sumo_intersafe.control.safety.changes import accept, try_drop, try_swap, undo_trial
from sumo_intersafe.control.safety.standstills import WORTH_IT_M, may_set_off
from sumo_intersafe.rows import Table

_PERIOD_S = 0.3
_HOLDS_S = 2.0
"""How long a driver stays overruled once its cycle is gone."""
_TRIAL_S = 3.0
"""How long a remedy is given before the next one is added."""


class Remedy(IntEnum):
    STOP_YIELDING = 0
    """A driver ignores right of way. The shield keeps its foes clear of it."""
    SWAP = 1
    """An order is reversed, or dropped if it only keeps a place for a lane change."""
    MOVE_UP = 2
    """A driver goes as far as its car following allows, whatever else it waits for."""
    TRADE = 3
    """An order is reversed although the new one is broken, since the bodies fit."""
    CREEP = 4
    """A vehicle is pushed on at a crawl. No speed mode ends a wait for room beyond a junction."""
    SHUFFLE = 5
    """Of two that cannot get past each other, each in turn moves up as far as it can."""


@entry
def _swap(world: World, row: int) -> bool:
    if try_drop(world, row) or (is_open(world, row, False) and try_swap(world, row)):
        if break_cycles(world):
            return accept(world)
        undo_trial(world)
    return False


class Deadlocks:
    def __init__(self, view: View) -> None:
        self.view, self._bodies, self._due = view, BodyChecks(view, view.passage), -INF
        self._creeping: set[int] = set()
        self._staying: set[int] = set()
        """Standing vehicles that are held until their permits run out, so that a foe can pass."""
        self._swap = load(_swap, view.world, 0)

    def resolve(
        self, suspects: list[int], in_a_ring: set[int], requests: Table[Request]
    ) -> list[int]:
        """Add to the requests, try swaps, and return the orders whose vehicles should trade places.

        The `suspects` are those for which `is_worth_a_look` holds.
        """
        self._requests, self._trades = requests, list[int]()
        if self.view.rules.now >= self._due:
            self._due = self.view.rules.now + _PERIOD_S - 1e-6
            self._creeping, self._staying = set(), set()
            self._graph, treated = WaitGraph(self.view), set[int]()
            for slot in suspects:
                if slot not in treated:
                    treated.update(self._treat(slot, slot in in_a_ring))
        for slot in self._creeping:
            requests[slot].creep = True
        for slot in self._staying:
            here = self.view.vehicles[slot].state.front_high
            requests[slot].stop_at, requests[slot].stop_for = here, UNUSED_PERMIT
        return self._trades

    def _treat(self, slot: int, in_a_ring: bool) -> list[int]:
        """Return the vehicles of the cycle, if there is one."""
        vehicles, cycle = self.view.vehicles, self._graph.cycle_through(slot)
        overdue = vehicles[slot].waiting.stood - WATCHDOG_S
        if cycle:
            lasted = min(vehicles[wait.waiter].waiting.stood for wait in cycle)
            self._apply(cycle, int(max(lasted, overdue) / _TRIAL_S), True)
        elif overdue > 0:
            waits = self._graph.waits_of(slot)
            useful = [one for one in waits if in_a_ring or self._may_help(one)]
            self._apply(useful, int(overdue / _TRIAL_S), False)
            if self._graph.stands_unhindered(slot):
                self._overrule(slot, int(overdue / _TRIAL_S))
        for wait in self._graph.waits_of(slot) if not cycle else ():
            lasted = min(vehicles[slot].waiting.stood, vehicles[wait.awaited].waiting.stood)
            if wait.reason is Reason.ORDER and wait.row != NONE:
                self._trade(wait.row, int(lasted / _TRIAL_S), False)
        return [wait.waiter for wait in cycle]

    def _may_help(self, wait: Wait) -> bool:
        """Outside a cycle, it pays to enter a junction only if others take all the free space."""
        moves_up = self.view.vehicles[wait.awaited].waiting.stood < WATCHDOG_S / 2
        return wait.reason is not Reason.FULL_EXIT or moves_up

    def _apply(self, waits: list[Wait], dearest: int, is_a_cycle: bool) -> None:
        """Use all remedies up to the `dearest` on some waits, but change at most one order."""
        vehicles, can_overrule = self.view.vehicles, False
        for waiter, _, reason, _ in waits:
            if reason is Reason.FULL_EXIT and dearest >= Remedy.CREEP:
                self._overrule(waiter, dearest)
                self._creep(waiter)
            elif reason is Reason.RIGHT_OF_WAY or (
                reason is Reason.LANE_CHANGE and dearest >= Remedy.MOVE_UP
            ):
                self._overrule(waiter, dearest)
                can_overrule |= vehicles[waiter].spec.equipped
        rows = [wait.row for wait in waits if wait.reason is Reason.ORDER and wait.row != NONE]
        for row in rows:
            due = dearest >= Remedy.SWAP or not can_overrule
            if (due and self._swap(self.view.world, row)) or self._trade(row, dearest, is_a_cycle):
                return
        for held in (self.view.orders[row].second for row in rows if dearest >= Remedy.MOVE_UP):
            if vehicles[held].bounds.reason == KEEP_CLEAR and self._is_ours_to_move(held, waits):
                self._overrule(held, dearest)

    def _is_ours_to_move(self, held: int, waits: list[Wait]) -> bool:
        """An unequipped driver sets off only while the vehicle that it gives way to stays out."""
        first = next(wait.awaited for wait in waits if wait.waiter == held)
        return self.view.vehicles[first].spec.equipped

    def _overrule(self, slot: int, dearest: int) -> None:
        request, until = (
            self._requests[slot],
            self.view.rules.now + max(_HOLDS_S, 2 * self.view.rules.step),
        )
        request.no_yield_until = until
        if dearest >= Remedy.MOVE_UP:
            request.steady_until = until
        exit_is_full = any(one.reason is Reason.FULL_EXIT for one in self._graph.waits_of(slot))
        vehicle = self.view.vehicles[slot]
        inside = vehicle.route.stop_line < vehicle.state.front_low < vehicle.route.cleared
        if dearest >= Remedy.CREEP and (inside or not exit_is_full):
            self._creep(slot)

    def _creep(self, slot: int) -> None:
        """A level crossing is no place to creep onto."""
        if all(passage.junction.kind != "rail_crossing" for _, passage in self.view.visits(slot)):
            self._creeping.add(slot)

    def _trade(self, row: int, dearest: int, in_a_cycle: bool) -> bool:
        """Let an order's second go first, if both stand and their bodies allow it."""
        view, bodies, order = self.view, self._bodies, self.view.orders[row]
        first, second = view.vehicles[order.first], view.vehicles[order.second]
        stand = max(first.state.speed_low, second.state.speed_low) < STANDING_MPS
        if not (stand and order.live and view.rules.now >= order.kept_until):
            return False
        stays = (
            second.route.best_lane_offset != 0 and view.orders[row ^ 1].end > second.route.dead_end
        )
        is_due = dearest >= Remedy.TRADE and (not stays or second.waiting.stood > WATCHDOG_S)
        if not first.spec.equipped:
            helps = is_due and in_a_cycle and bodies.brushes_past(row ^ 1)
        elif second.bounds.unsafe:
            blocked = bodies.free_way(row) < INF
            enough = WORTH_IT_M if blocked and dearest >= Remedy.SHUFFLE else INF
            helps = (blocked or is_due) and bodies.free_way(row ^ 1) >= enough
        else:
            helps = (
                is_due and bodies.fits_past(row) and self._gets_through(second, dearest, in_a_cycle)
            )
        if helps and may_set_off(view.rules, first):
            self._staying.add(order.first)
        self._trades += [row] * helps
        return helps

    def _gets_through(self, held: Vehicle, dearest: int, in_a_cycle: bool) -> bool:
        """A vehicle that would only be stopped by the next one that stands gets in others' way."""
        if held.waiting.stood > WATCHDOG_S or (
            in_a_cycle and (held.bounds.in_cycle or dearest >= Remedy.SHUFFLE)
        ):
            return True
        row = held.node.first_in
        while row != NONE:
            order = self.view.orders[row]
            crosses = order.live and not (order.follows or order.prospective)
            stands = self.view.vehicles[order.first].waiting.stood > _TRIAL_S
            if crosses and stands and not self._bodies.fits_past(row):
                return False
            row = order.next_in
        return True
