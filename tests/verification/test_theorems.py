import math
import random
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from states import states, vehicles

from sumo_intersafe import IntersafeError
from sumo_intersafe.verification import (
    LeastRestrictiveSupervisor,
    QuadraticDrag,
    Vehicle,
    in_bad_set,
    inflated,
    safe_input,
    shrunk,
    verdict,
    verify,
)
from sumo_intersafe.verification.algorithm import Signal
from sumo_intersafe.verification.examples import drive, three_vehicles, twenty_vehicles

INSIDE = st.sampled_from(["max", "min", "choice"])


@given(states(), INSIDE)
def test_an_upper_bound_of_zero_implies_a_lower_bound_of_zero(state, inside):
    result = verify(state, inside=inside)
    assert result.upper > 0 or result.lower == 0
    assert result.verdict == verdict(state, inside=inside)


def integrate(vehicle, signal, step=2e-3):
    """Return positions by the midpoint rule, sharing no code with the closed form."""
    model, x, v, positions = vehicle.dynamics, vehicle.position, vehicle.speed, []
    for tick in range(round(12 / step)):
        u = next(u for until, u in signal.pieces if (tick + 0.5) * step < until)
        after = v + (model.input_gain * u + model.drag * v * v) * step
        after = min(max(after, model.min_speed), model.max_speed)
        x, v = x + (v + after) / 2 * step, after
        positions.append(x)
    return np.array(positions)


@settings(max_examples=40)
@given(states(furthest=21), INSIDE)
def test_the_safe_input_never_enters_the_bad_set(state, inside):
    signals = safe_input(state, inside=inside)
    assume(signals)
    paths = [(v.areas, integrate(v, signal)) for v, signal in zip(state, signals, strict=True)]
    for pair in combinations(paths, 2):
        for name in pair[0][0].keys() & pair[1][0].keys():
            one, other = ((a[name].alpha + 0.05 < x) & (x < a[name].beta - 0.05) for a, x in pair)
            assert not (one & other).any()


@settings(max_examples=40)
@given(states(furthest=12), INSIDE, st.integers(0, 99), st.sampled_from([0, math.inf]))
def test_the_supervisor_never_blocks_whatever_the_drivers_do(state, inside, seed, budget):
    assume(verdict(state, inside=inside) == "safe")
    supervisor = LeastRestrictiveSupervisor(state, inside=inside, budget=budget)
    draw = random.Random(seed)
    for step in range(230):
        if step % 15 == 0:
            inputs = [draw.choice([v.dynamics.min_input, v.dynamics.max_input]) for v in state]
        supervisor.step(inputs)
        assert not in_bad_set(supervisor.vehicles)
    assert all(v.position >= area.beta for v in supervisor.vehicles for area in v.areas.values())


@given(vehicles())
def test_shrunk_lies_within_real_within_inflated(vehicle):
    for inner, outer in (shrunk(vehicle), vehicle), (vehicle, inflated(vehicle)):
        for name, (alpha, beta) in inner.areas.items():
            assert outer.areas[name].alpha - 1e-7 <= alpha < beta <= outer.areas[name].beta + 1e-7


def stays(vehicle, signal):
    """Return when a vehicle enters and leaves each area."""
    times = np.arange(0, 24, 0.05)
    positions = [signal.drive(vehicle, 0, time).position for time in times]
    return {name: np.interp(area, positions, times) for name, area in vehicle.areas.items()}


def best_margin(state):
    """Try inputs that switch once. Return the best least gap in time between two stays."""
    options = []
    for vehicle in state:
        low, high = vehicle.dynamics.min_input, vehicle.dynamics.max_input
        switches = [0, *np.geomspace(0.05, 10, 17)]
        signals = [((t, a), (math.inf, b)) for a, b in ((low, high), (high, low)) for t in switches]
        options.append([stays(vehicle, Signal(pieces)) for pieces in signals])
    margins = np.full([len(own) for own in options], np.inf)
    for j, k in combinations(range(len(state)), 2):
        gaps = [
            min([max(a[n][0] - b[n][1], b[n][0] - a[n][1]) for n in a.keys() & b.keys()], default=9)
            for a, b in product(options[j], options[k])
        ]
        shape = [len(own) if n in (j, k) else 1 for n, own in enumerate(options)]
        margins = np.minimum(margins, np.reshape(gaps, shape))
    return margins.max()


@settings(max_examples=30)
@given(states(most=3))
def test_a_brute_force_search_agrees_with_every_decided_verdict(state):
    case, margin = verdict(state, inside="choice"), best_margin(state)
    assert case != "unsafe" or margin < 1e-3
    assert case != "safe" or margin > -0.02


def test_two_vehicles_cannot_meet_and_part_within_one_step():
    """Algorithm 1 as printed would allow this step, since the state after it is safe."""
    limits = QuadraticDrag(min_speed=1, max_speed=10, min_input=-8, max_input=8)
    area = {"A": (20, 25)}
    state = [Vehicle("1", 20.5, 10, limits, area), Vehicle("2", 16, 10, limits, area)]
    assert in_bad_set([vehicle.advanced(8, 0.42) for vehicle in state])
    assert verdict([vehicle.advanced(8, 0.5) for vehicle in state]) == "safe"
    assert LeastRestrictiveSupervisor(state, period=0.5).step([8, 8])


@pytest.mark.parametrize(
    ("state", "inputs"), [(three_vehicles(), (-2, -2, 2)), (twenty_vehicles(), (2,) * 20)]
)
def test_the_papers_experiments_crash_only_without_the_supervisor(state, inputs):
    assert any(in_bad_set(moment.vehicles) for moment in drive(state, inputs, supervised=False))
    assert not any(in_bad_set(moment.vehicles) for moment in drive(state, inputs, supervised=True))


def test_the_first_override_comes_when_the_upper_bound_would_rise():
    moments = drive(three_vehicles(), (-2, -2, 2), supervised=True)
    assert next(moment.time for moment in moments if moment.overridden) == 0.9


def test_an_unsafe_start_is_refused():
    with pytest.raises(IntersafeError, match="no safe input"):
        LeastRestrictiveSupervisor([v.advanced(2, 2) for v in twenty_vehicles()])
