from dataclasses import replace

import pytest
from hypothesis import given, settings
from states import states

from sumo_intersafe.verification import (
    QuadraticDrag,
    Vehicle,
    cpsat,
    operation_graph,
    verdict,
    verify,
)
from sumo_intersafe.verification.examples import THREE_INPUTS, three_vehicles, twenty_vehicles
from sumo_intersafe.verification.scheduling import Goal, Problem

STEADY = QuadraticDrag(min_speed=8, max_speed=10, min_input=-2, max_input=2)


def three_after(seconds):
    return [v.advanced(u, seconds) for v, u in zip(three_vehicles(), THREE_INPUTS, strict=True)]


def test_example_1():
    state = [replace(v, position=x) for v, x in zip(three_vehicles(), (25, 0, 26), strict=True)]
    graph = operation_graph(state)
    assert graph.operations == [("3", "1"), ("2", "2"), ("1", "2"), ("2", "3")]
    assert graph.first == [("3", "1"), ("2", "2"), ("2", "3")]
    assert graph.last == [("3", "1"), ("1", "2"), ("2", "3")]
    assert graph.conjunctive == [(("2", "2"), ("1", "2"))]
    assert graph.disjunctive == [(("2", "2"), ("2", "3"))]


@pytest.mark.parametrize("solver", ["cpsat", "milp"])
@pytest.mark.parametrize(
    ("seconds", "lower", "upper", "case"),
    [
        (0.8, 0, 0, "safe"),
        (0.9, 0, 0.0201, "undecided"),
        (1.4, 0, 0.2158, "undecided"),
        (1.5, 0.0106, 0.2473, "unsafe"),
        (2.0, 0.0666, 0.3592, "unsafe"),
        (2.5, 0.1349, 0.3919, "unsafe"),
    ],
)
def test_three_vehicles(solver, seconds, lower, upper, case):
    result = verify(three_after(seconds), solver=solver)
    assert (result.lower, result.upper) == pytest.approx((lower, upper), abs=1e-4)
    assert result.verdict == verdict(three_after(seconds), solver=solver) == case


@settings(max_examples=40)
@given(states())
def test_cpsat_agrees_with_the_big_m_milp(state):
    for inside in ("max", "choice"):
        ours, reference = verify(state, inside=inside), verify(state, inside=inside, solver="milp")
        assert ours.lower == pytest.approx(reference.lower, abs=2e-4)
        assert ours.upper == pytest.approx(reference.upper, abs=2e-4)


@given(states())
def test_a_choice_of_input_is_at_least_as_tight_as_either_input(state):
    fixed = min(verify(state, inside=inside).upper for inside in ("max", "min"))
    assert verify(state, inside="choice").upper <= fixed + 1e-4


def test_a_vehicle_inside_an_area_has_only_the_rest_to_cross():
    """As printed, P3.2 keeps vehicle 1 in the area for 0.5 s, and calls this safe state unsafe."""
    area = {"A": (20, 25)}
    result = verify([Vehicle("1", 24, 10, STEADY, area), Vehicle("2", 18, 10, STEADY, area)])
    assert (result.lower, result.upper) == (0, 0)


def test_areas_may_overlap_along_a_path():
    """As printed, a gap of -3 m puts the deadline before the release time for a lone vehicle."""
    assert verify([Vehicle("1", 0, 9, STEADY, {"A": (20, 25), "B": (22, 27)})]).lower == 0


def test_a_time_out_decides_nothing():
    late = [vehicle.advanced(2, 2) for vehicle in twenty_vehicles()]
    result = verify(late, budget=0)
    assert (result.verdict, result.exact) == ("undecided", False)
    assert result.upper >= verify(late).upper > 0


def test_the_reconstruction_has_the_papers_size():
    graph = operation_graph(twenty_vehicles())
    areas = {operation.area for operation in graph.operations}
    assert (len(graph.first), len(areas), len(graph.operations)) == (20, 48, 120)


def test_no_vehicles_are_safe():
    assert verify([]).verdict == "safe"


def test_an_invalid_model_is_an_error_not_a_time_out():
    problem = Problem()
    problem.require(problem.add_event(0.0), problem.add_event(0.0), 9e13)
    with pytest.raises(ValueError, match="CP-SAT refuses"):
        cpsat.solve(problem, Goal.COST)
