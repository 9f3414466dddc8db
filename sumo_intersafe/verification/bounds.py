"""Both bounds on the maximum lateness, and the verdict of Table I."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from sumo_intersafe.errors import IntersafeError, suggestion
from sumo_intersafe.verification import milp
from sumo_intersafe.verification.feasibility import find_schedule
from sumo_intersafe.verification.lateness import least_lateness
from sumo_intersafe.verification.lower import lower_problem
from sumo_intersafe.verification.scheduling import Goal, Problem, Result, Status
from sumo_intersafe.verification.upper import Slot, UpperProblem
from sumo_intersafe.verification.vehicles import Vehicle

_SOLVERS = ("cpsat", "milp")


@dataclass(frozen=True)
class Verification:
    """Bounds are in seconds. After a time-out they are still bounds, but are not `exact`."""

    lower: float
    upper: float
    verdict: str
    schedule: list[Slot]
    """The upper bound's; it can be driven only if `upper` is 0."""
    exact: bool


def _solve(problem: Problem, goal: Goal, cautious: bool, solver: str, budget: float) -> Result:
    if solver not in _SOLVERS:
        raise IntersafeError(f"there is no solver {solver!r}. {suggestion(solver, _SOLVERS)}")
    if solver == "milp":
        return milp.solve(problem, goal, budget)
    search = find_schedule if goal is Goal.FEASIBILITY else least_lateness
    return search(problem, budget=budget, cautious=cautious)


def verify(
    vehicles: Sequence[Vehicle],
    *,
    inside: str = "max",
    solver: str = "cpsat",
    budget: float = math.inf,
) -> Verification:
    """Solve Problems 3 and 4 for the least maximum lateness.

    Args:
        inside: The input inside the junction in the upper bound: `max`, `min` or `choice`.
        solver: `cpsat`, or `milp` for the paper's formulation.
        budget: Solver seconds for each call.
    """
    upper = UpperProblem(vehicles, inside)
    high = _solve(upper.problem, Goal.LATENESS, True, solver, budget)
    low = _solve(lower_problem(vehicles), Goal.LATENESS, False, solver, budget)
    case = "safe" if high.max_lateness == 0 else "unsafe" if low.proved_lateness else "undecided"
    exact = all(result.max_lateness <= result.proved_lateness + 1e-9 for result in (low, high))
    schedule = upper.slots(high) if high.status is Status.SOLVED else []
    return Verification(low.proved_lateness, high.max_lateness, case, schedule, exact)


def verdict(
    vehicles: Sequence[Vehicle],
    *,
    inside: str = "max",
    solver: str = "cpsat",
    budget: float = math.inf,
) -> str:
    """Return `safe`, `undecided` or `unsafe` from the two feasibility questions, which is faster.

    A time-out leaves the state undecided.
    """
    upper = UpperProblem(vehicles, inside).problem
    if _solve(upper, Goal.FEASIBILITY, True, solver, budget).status is Status.SOLVED:
        return "safe"
    low = _solve(lower_problem(vehicles), Goal.FEASIBILITY, False, solver, budget)
    return "unsafe" if low.status is Status.INFEASIBLE else "undecided"
