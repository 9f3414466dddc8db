"""The one scheduling model. The paper's two bounds and SUMO traffic are all stated in it.

Events have release times and deadlines. Precedences tie two events. A choice picks one of several
options, such as who crosses an area first or which input a vehicle uses, and a precedence may hold
only for certain options. These are the nodes, conjunctive arcs and disjunctive arcs of Section IV.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

TOLERANCE_S = 1e-9

Option = tuple[int, int]
"""A choice, and the index of one of its options."""


class Event(NamedTuple):
    """A time to decide. Each second after `release_time` costs `weight`."""

    release_time: float
    deadline: float
    weight: float


class Precedence(NamedTuple):
    """`after` is at least `lag` later than `before`, if all options in `when` are picked.

    A `soft` one is a deadline that moves with another event: lateness may make up a shortfall.
    """

    before: int
    after: int
    lag: float
    when: tuple[Option, ...] = ()
    soft: bool = False


class Goal(Enum):
    FEASIBILITY = "any schedule without lateness"
    LATENESS = "the least maximum lateness"
    COST = "the cheapest schedule without lateness"


class Status(Enum):
    SOLVED = "solved"
    INFEASIBLE = "proved infeasible"
    TIME_OUT = "no answer within the budget"


@dataclass(frozen=True)
class Result:
    status: Status
    options: Sequence[int] = ()
    times: Sequence[float] = ()
    max_lateness: float = math.inf
    proved_lateness: float = 0.0
    """No schedule is less late. It equals `max_lateness` if the search was finished."""
    culprits: Sequence[int] = ()
    """Without a schedule, some events that are likely to have none even on their own."""


@dataclass
class Problem:
    events: list[Event] = field(default_factory=list)
    choices: list[tuple[float, ...]] = field(default_factory=list)
    precedences: list[Precedence] = field(default_factory=list)

    def add_event(self, release_time: float, deadline: float = math.inf, weight: float = 0) -> int:
        self.events.append(Event(release_time, deadline, weight))
        return len(self.events) - 1

    def add_choice(self, *costs: float) -> int:
        """Add a choice with one option per cost."""
        self.choices.append(costs)
        return len(self.choices) - 1

    def require(self, before: int, after: int, lag: float, *when: Option) -> None:
        self.precedences.append(Precedence(before, after, lag, when))

    def limit(self, start: int, end: int, longest: float) -> None:
        """Count as lateness what `end` is more than `longest` after `start`."""
        self.precedences.append(Precedence(end, start, -longest, soft=True))

    def allowing(self, lateness: float) -> "Problem":
        """Return the problem with every deadline put off by this much."""
        events = [event._replace(deadline=event.deadline + lateness) for event in self.events]
        arcs = [a._replace(lag=a.lag - lateness) if a.soft else a for a in self.precedences]
        return Problem(events, self.choices, arcs)

    def horizon(self) -> float:
        """Bound how long after its release time an event is in any earliest schedule."""
        longest = [0.0] * len(self.events)
        for arc in self.precedences:
            longest[arc.after] = max(longest[arc.after], self.delay_lag(arc))
        return sum(longest) + 1.0

    def delay_lag(self, arc: Precedence) -> float:
        """Restate a lag between the two events' delays past their release times."""
        return arc.lag + self.events[arc.before].release_time - self.events[arc.after].release_time

    def earliest_times(self, options: Sequence[int], lateness: float = 0.0) -> list[float] | None:
        """Return the earliest schedule for fixed options, or None if there is none.

        This checks a certificate in floating point, with no rounding and no search.
        """
        arcs = [
            (arc.before, arc.after, arc.lag - lateness * arc.soft)
            for arc in self.precedences
            if all(options[choice] == option for choice, option in arc.when)
        ]
        times = [event.release_time for event in self.events]
        for _ in range(len(times) + 1):
            settled = True
            for before, after, lag in arcs:
                if times[before] + lag > times[after] + TOLERANCE_S:
                    times[after], settled = times[before] + lag, False
                    if times[after] > self.events[after].deadline + lateness + TOLERANCE_S:
                        return None
            if settled:
                return times
        return None
