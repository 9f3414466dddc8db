"""Answer the feasibility question cheaply: the last certificate, then propagation, then CP-SAT."""

import math
from collections.abc import Sequence

from sumo_intersafe.verification import cpsat
from sumo_intersafe.verification.scheduling import (
    TOLERANCE_S,
    Goal,
    Precedence,
    Problem,
    Result,
    Status,
)

_MAX_ROUNDS = 30


class _Windows:
    """Each event's possible times and each choice's possible options, narrowed to a fixed point."""

    def __init__(self, problem: Problem) -> None:
        self.earliest = [event.release_time for event in problem.events]
        self.latest = [event.deadline for event in problem.events]
        self.open = [set(range(len(costs))) for costs in problem.choices]
        self.arcs = problem.precedences
        """Those that may still bind."""
        self.grounds = [1 << event for event in range(len(problem.events))]
        """For each event, one bit for each that has had a part in narrowing it."""
        self.culprits: list[int] = []

    def narrow(self) -> bool:
        """Return False if there is no schedule."""
        earliest, latest, grounds = self.earliest, self.latest, self.grounds
        for _ in range(_MAX_ROUNDS):
            changed, kept = False, []
            for arc in self.arcs:
                before, after, lag, when, _ = arc
                undecided = []
                for choice, option in when:
                    if option not in self.open[choice]:
                        break
                    if len(self.open[choice]) > 1:
                        undecided.append((choice, option))
                else:
                    kept.append(arc)
                    if earliest[before] + lag > latest[after] + TOLERANCE_S:
                        if not undecided:
                            bits = grounds[before] | grounds[after]
                            self.culprits = [n for n in range(len(grounds)) if bits >> n & 1]
                            return False
                        if len(undecided) == 1:
                            self.open[undecided[0][0]].remove(undecided[0][1])
                            changed = True
                    elif not undecided:
                        if earliest[before] + lag > earliest[after] + TOLERANCE_S:
                            earliest[after], changed = earliest[before] + lag, True
                            grounds[after] |= grounds[before]
                        if latest[after] - lag < latest[before] - TOLERANCE_S:
                            latest[before], changed = latest[after] - lag, True
                            grounds[before] |= grounds[after]
            self.arcs = kept
            if not changed:
                break
        return True

    def parts(self) -> list[list[Precedence]]:
        """Group the arcs that can still be broken into problems that share no event or choice."""
        count = len(self.earliest)
        leader = list(range(count + len(self.open)))

        def find(node: int) -> int:
            while leader[node] != node:
                leader[node] = leader[leader[node]]
                node = leader[node]
            return node

        arcs = [a for a in self.arcs if self.latest[a.before] + a.lag > self.earliest[a.after]]
        for arc in arcs:
            for node in (arc.after, *(count + choice for choice, _ in arc.when)):
                leader[find(node)] = find(arc.before)
        groups: dict[int, list[Precedence]] = {}
        for arc in arcs:
            groups.setdefault(find(arc.before), []).append(arc)
        return list(groups.values())

    def part(self, arcs: list[Precedence]) -> tuple[Problem, dict[int, list[int]]]:
        """State some arcs as a problem. Also return each of its choices with the options left."""
        problem, events = Problem(), dict[int, int]()
        numbers, options = dict[int, int](), dict[int, list[int]]()
        for arc in arcs:
            for event in {arc.before, arc.after} - events.keys():
                latest = max(self.latest[event], self.earliest[event])
                events[event] = problem.add_event(self.earliest[event], latest)
            when = []
            for choice, option in arc.when:
                if option not in self.open[choice]:
                    break
                if len(self.open[choice]) > 1:
                    if choice not in numbers:
                        options[choice] = sorted(self.open[choice])
                        numbers[choice] = problem.add_choice(*[0.0] * len(options[choice]))
                    when.append((numbers[choice], options[choice].index(option)))
            else:
                problem.require(events[arc.before], events[arc.after], arc.lag, *when)
        return problem, options


def find_schedule(
    problem: Problem, hint: Sequence[int] = (), budget: float = math.inf, cautious: bool = True
) -> Result:
    """Find a schedule without lateness. `hint` holds the options of an earlier one."""
    picked = list(hint) or [0] * len(problem.choices)
    if (times := problem.earliest_times(picked)) is not None:
        return Result(Status.SOLVED, picked, times, 0.0)
    windows = _Windows(problem)
    if not windows.narrow():
        return Result(Status.INFEASIBLE, culprits=windows.culprits)
    picked = [o if o in left else min(left) for o, left in zip(picked, windows.open, strict=True)]
    for arcs in windows.parts():
        part, options = windows.part(arcs)
        guess = [left.index(picked[choice]) for choice, left in options.items()]
        if part.earliest_times(guess) is None:
            result = cpsat.solve(
                part, Goal.FEASIBILITY, budget=budget, cautious=cautious, hint=guess
            )
            if result.status is not Status.SOLVED:
                return result
            for (choice, left), option in zip(options.items(), result.options, strict=True):
                picked[choice] = left[option]
    times = problem.earliest_times(picked)
    if times is None and cautious:
        return Result(Status.INFEASIBLE)
    return Result(Status.SOLVED, picked, times or (), 0.0)
