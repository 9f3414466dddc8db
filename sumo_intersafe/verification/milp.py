"""The paper's own formulation, a MILP with big-M constraints. Tests hold CP-SAT to it."""

import math

from ortools.linear_solver import pywraplp

from sumo_intersafe.verification.scheduling import Goal, Problem, Result, Status


def solve(problem: Problem, goal: Goal, budget: float = math.inf) -> Result:
    """Solve for feasibility or least lateness with SCIP, within `budget` seconds of wall time."""
    solver = pywraplp.Solver.CreateSolver("SCIP")
    horizon = problem.horizon()
    lateness = solver.NumVar(0, horizon if goal is Goal.LATENESS else 0, "")
    delays = [solver.NumVar(0, horizon, "") for _ in problem.events]
    for delay, event in zip(delays, problem.events, strict=True):
        if event.deadline < math.inf:
            solver.Add(delay - lateness <= event.deadline - event.release_time)
    picked = [[solver.BoolVar("") for _ in costs] for costs in problem.choices]
    for options in picked:
        solver.Add(sum(options) == 1)
    for arc in problem.precedences:
        lag = problem.delay_lag(arc)
        slack = (horizon + abs(lag)) * sum(1 - picked[c][option] for c, option in arc.when)
        solver.Add(delays[arc.after] - delays[arc.before] + slack + lateness * arc.soft >= lag)
    solver.Minimize(lateness)
    if budget < math.inf:
        solver.SetTimeLimit(max(round(budget * 1000), 1))
    status = solver.Solve()
    if status != pywraplp.Solver.OPTIMAL:
        return Result(Status.INFEASIBLE if status == solver.INFEASIBLE else Status.TIME_OUT)
    choices = [[round(option.solution_value()) for option in row].index(1) for row in picked]
    times = [
        event.release_time + delay.solution_value()
        for event, delay in zip(problem.events, delays, strict=True)
    ]
    late = lateness.solution_value() if lateness.solution_value() > 1e-7 else 0.0
    return Result(Status.SOLVED, choices, times, late, late)
