"""Find the least maximum lateness by a series of feasibility questions.

Left to minimise it, CP-SAT can creep down one tick at a time. Here each order that it finds is
first taken to its own least lateness, without search, so a few questions suffice.
"""

from collections.abc import Sequence

from sumo_intersafe.verification.feasibility import find_schedule
from sumo_intersafe.verification.scheduling import Problem, Result, Status

_PRECISION_S = 5e-5
_BISECTED_S = 1e-8


def _tightened(problem: Problem, options: Sequence[int], low: float, high: float) -> Result:
    while high - low > _BISECTED_S:
        middle = (low + high) / 2
        if problem.earliest_times(options, middle) is None:
            low = middle
        else:
            high = middle
    return Result(Status.SOLVED, options, problem.earliest_times(options, high) or (), high)


def least_lateness(problem: Problem, budget: float, cautious: bool) -> Result:
    """Stop at the first time-out, with the best schedule and the bound proved so far."""
    first = find_schedule(problem, budget=budget, cautious=cautious)
    if first.status is Status.SOLVED:
        return first
    low = _BISECTED_S if first.status is Status.INFEASIBLE else 0.0
    best, target, halve = Result(Status.TIME_OUT), problem.horizon(), False
    while best.max_lateness - low > 1.5 * _PRECISION_S:
        found = find_schedule(problem.allowing(target), best.options, budget, cautious)
        if found.status is Status.SOLVED:
            best = _tightened(problem, found.options, low, target)
        elif found.status is Status.INFEASIBLE and best.status is Status.SOLVED:
            low = target
        else:
            return Result(best.status, best.options, best.times, best.max_lateness, low)
        halve = not halve
        target = (low + best.max_lateness) / 2 if halve else best.max_lateness - _PRECISION_S
    return Result(best.status, best.options, best.times, best.max_lateness, best.max_lateness)
