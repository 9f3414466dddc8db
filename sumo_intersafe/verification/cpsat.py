"""Solve a scheduling problem with CP-SAT."""

import math
from collections.abc import Sequence
from typing import Any

from ortools.sat.python import cp_model

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.verification.scheduling import Goal, Problem, Result, Status

TICK_S = 1e-5
_COST_UNIT = 1e-3
_ROUNDING_NOISE = 1e-6


class _BareModel(cp_model.CpModel):
    def _add_pre_pep8_methods(self) -> None:
        """Giving each model the old names of its methods takes longer than most searches."""


class _Model:
    """The problem in whole ticks. Each variable is an event's delay past its release time."""

    def __init__(self, problem: Problem, goal: Goal, tick: float, cautious: bool) -> None:
        self.problem, self.tick, self.cautious = problem, tick, cautious
        self.model = _BareModel()
        self.horizon = math.ceil(problem.horizon() / tick) + len(problem.events)
        late = goal is Goal.LATENESS
        self.lateness: Any = self.model.new_int_var(0, self.horizon, "") if late else 0
        self.delays = [self._delay(e.deadline - e.release_time, late) for e in problem.events]
        self.picked = [self._options(len(costs)) for costs in problem.choices]
        self._add_precedences()
        if goal is not Goal.FEASIBILITY:
            self._add_objective(late)

    def _ticks(self, least: float) -> int:
        """Round a lower limit: up when cautious, down otherwise."""
        ticks = least / self.tick
        if self.cautious:
            return math.ceil(ticks - _ROUNDING_NOISE)
        return math.floor(ticks + _ROUNDING_NOISE)

    def _delay(self, slack: float, late: bool) -> Any:
        most = self.horizon if math.isinf(slack) else min(-self._ticks(-slack), self.horizon)
        delay = self.model.new_int_var(0, self.horizon if late else most, "")
        if late and most < self.horizon:
            self.model.add(delay - self.lateness <= most)
        return delay

    def _options(self, count: int) -> list[Any]:
        if count == 2:
            second = self.model.new_bool_var("")
            return [~second, second]
        options = [self.model.new_bool_var("") for _ in range(count)]
        self.model.add_exactly_one(options)
        return options

    def _add_precedences(self) -> None:
        for arc in self.problem.precedences:
            gap = self.delays[arc.after] - self.delays[arc.before]
            if arc.soft:
                gap += self.lateness
            constraint = self.model.add(gap >= self._ticks(self.problem.delay_lag(arc)))
            if arc.when:
                constraint.only_enforce_if([self.picked[c][option] for c, option in arc.when])

    def _add_objective(self, late: bool) -> None:
        terms, weights = [], []
        for options, costs in zip(self.picked, self.problem.choices, strict=True):
            for option, cost in zip(options, costs, strict=True):
                if cost:
                    terms.append(option)
                    weights.append(round(cost / _COST_UNIT))
        if late:  # one tick of lateness outweighs all costs
            terms.append(self.lateness)
            weights.append(sum(weights) + 1)
        else:
            for delay, event in zip(self.delays, self.problem.events, strict=True):
                if event.weight:
                    terms.append(delay)
                    weights.append(round(event.weight * self.tick / _COST_UNIT))
        self.model.minimize(cp_model.LinearExpr.weighted_sum(terms, weights))


def solve(
    problem: Problem,
    goal: Goal,
    *,
    budget: float = math.inf,
    cautious: bool = True,
    tick: float = TICK_S,
    hint: Sequence[int] = (),
) -> Result:
    """Search within `budget` seconds of CP-SAT's deterministic time, so that runs repeat.

    `cautious` rounds to ticks so that every schedule found is a real one, as an upper bound needs.
    Otherwise no real schedule is lost, as a lower bound needs. `hint` gives options to try first.
    """
    if budget <= 0:
        return Result(Status.TIME_OUT)
    model = _Model(problem, goal, tick, cautious)
    for options, option in zip(model.picked, hint, strict=False):
        model.model.add_hint(options[option], True)
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_deterministic_time = budget
    parameters.catch_sigint_signal = False
    # On problems this small, everything but the plain search costs more than it saves.
    parameters.num_workers = 1
    parameters.cp_model_presolve = False
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    parameters.linearization_level = 0
    status = solver.solve(model.model)
    if status == cp_model.MODEL_INVALID:
        raise IntersafeError(
            f"CP-SAT refuses the model: {model.model.validate() or solver.solution_info()}"
        )
    if status == cp_model.INFEASIBLE:
        return Result(Status.INFEASIBLE)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Result(Status.TIME_OUT)
    picked = [[solver.boolean_value(option) for option in row].index(True) for row in model.picked]
    lateness = solver.value(model.lateness) * tick
    times = problem.earliest_times(picked, lateness) or [
        event.release_time + solver.value(delay) * tick
        for event, delay in zip(problem.events, model.delays, strict=True)
    ]
    return Result(Status.SOLVED, picked, times, lateness)
