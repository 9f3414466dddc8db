"""Advice that means harm: every kind of proposal, with plausible values and absurd ones."""

import math
import random

import numpy as np
from kinematic import Kinematic, play

from sumo_intersafe.control.model.records import (
    BRAKE,
    CLEAR,
    DRIVE_ON,
    DROP,
    SWAP,
    Change,
    Request,
    Reservation,
)
from sumo_intersafe.control.safety.proposals import Proposals
from sumo_intersafe.rows import for_python, new_table

ABSURD = math.nan, math.inf, -math.inf, 1e300, -1e300, 0.0, -1.0
_MOOD_S = 3.0


def scribble(view):
    """Overwrite all that the view lets advice write to."""
    for table in view.world:
        if table is not view.world.reach:  # which is large
            np.frombuffer(table, np.uint8)[:] = 0xA5


def table_of(listed):
    """Return changes, from a tuple of each one's fields."""
    changes = new_table(Change, len(listed))
    for index, fields in enumerate(listed):
        row = for_python(Change, changes)[index]
        row.kind, row.target, row.value, row.speed, row.last, row.rescue = fields
    return changes


class Scripted:
    """Stands in for `Adviser`, and proposes the changes that a function of the view returns."""

    solver_calls, timed_out = 0, False

    def __init__(self, script):
        self.script = script

    def propose(self, view):
        listed = self.script(view)
        return Proposals(
            new_table(Request, 0), new_table(Reservation, 0), table_of(listed), len(listed)
        )


class Hostile:
    """Stands in for `Adviser`. Each vehicle is pestered in one way for a few seconds at a time."""

    solver_calls, timed_out = 0, False

    def __init__(self, seed):
        self.draw, self.moods, self.until = random.Random(seed), {}, -math.inf

    def value(self, low, high):
        return (
            self.draw.choice(ABSURD) if self.draw.random() < 0.1 else self.draw.uniform(low, high)
        )

    def index(self, count):
        odd = self.draw.random() < 0.05 or count == 0
        return self.draw.choice([-1, count, 2**31 - 1]) if odd else self.draw.randrange(count)

    def propose(self, view):
        if view.rules.now >= self.until:
            self.until, self.moods = view.rules.now + _MOOD_S, {}
        requests, reservations = (
            new_table(row, len(view.vehicles)) for row in (Request, Reservation)
        )
        for slot in range(view.rules.slots):
            self.pester(
                view,
                slot,
                for_python(Request, requests)[slot],
                for_python(Reservation, reservations)[slot],
            )
        listed = [change for _ in range(2 * view.rules.slots) for change in self.trial(view)]
        trades = [self.index(view.ledger.pair_rows) for _ in range(self.draw.random() < 0.2)]
        scribble(view)
        count = len(listed) + self.draw.choice([0, 0, 9])
        return Proposals(
            requests, reservations, table_of(listed), count, trades, view.rules.now % 10 < 5
        )

    def pester(self, view, slot, request, reservation):
        draw, now, state = self.draw, view.rules.now, view.vehicles[slot].state
        mood = self.moods.setdefault(slot, draw.randrange(12))
        request.stop_at = request.speed = reservation.time = math.inf
        request.stop_for, request.speed_for = draw.randrange(-1, 16), draw.randrange(-1, 16)
        request.order = self.index(view.ledger.rows)
        if mood == 0:
            request.stop_at = state.front_high + self.value(-5, 30)
        elif mood == 1:
            request.speed = state.speed_high + self.value(-3, 1)
        elif mood in (2, 3, 4):
            request.no_yield_until = now + self.value(0, 2)
            request.steady_until, request.creep = now + self.value(0, 2) * (mood > 2), mood == 4
        elif mood in (5, 6):
            reservation.time, reservation.line = (
                now + self.value(-5, 20),
                state.front_high + self.value(-9, 99),
            )
            reservation.planned, reservation.under_way, reservation.pace = (
                True,
                mood == 6,
                self.value(0, 9),
            )

    def trial(self, view):
        """Return a few changes that belong together. Most are to one pair of foes."""
        draw, row = self.draw, self.index(view.ledger.rows)
        slots = [self.index(view.rules.slots)]
        if 0 <= row < view.ledger.rows:
            slots += [view.orders[row].first, view.orders[row].second] * 4
        kinds = draw.choices([SWAP, DRIVE_ON, BRAKE, CLEAR, DROP, 99], [6, 4, 4, 2, 1, 0.2], k=3)
        kinds, rescue, found = kinds[: draw.choice([1, 1, 2, 3])], draw.random() < 0.2, []
        for number, kind in enumerate(kinds, 1):
            slot = draw.choice(slots)
            state = view.vehicles[min(slot, len(view.vehicles) - 1)].state
            value = self.value(0, 12) if kind == BRAKE else state.front_high + self.value(-5, 90)
            speed = state.speed_high + self.value(-5, 5) * view.rules.step
            target = row if kind in (SWAP, DROP) else slot
            found.append((kind, target, value, speed, number == len(kinds), rescue))
        return found


def gentle_leader_brakes_hard():
    """Advice gives a leader a backup of 0.5 m/s², while its follower presses on."""
    world = Kinematic(0, 0.1, count=0)
    world.add("WC_0", "s", 60, speed=13)
    world.add("WC_0", "s", 48, speed=13)
    world.controller.adviser = Scripted(lambda _: [(BRAKE, 0, 0.5, 0.0, True, False)])
    world.moods = {0: 0.0, 1: 1.0}
    play(world, 4)
    world.moods[0] = -1.0
    play(world, 10)
    return world
