import pytest
from hypothesis import given, settings
from states import dynamics, tenths

from sumo_intersafe import IntersafeError
from sumo_intersafe.verification import CustomDynamics, QuadraticDrag, Vehicle, verify

LIMITS = {"min_speed": 8, "max_speed": 10, "min_input": -2, "max_input": 2}


def integrated(model):
    limits = {name: getattr(model, name) for name in LIMITS}
    return CustomDynamics(
        acceleration=lambda x, v, u: model.input_gain * u + model.drag * v * v, **limits
    )


def test_speed_saturates():
    model = QuadraticDrag(**LIMITS)
    assert model.advance(0, 8, 2, 3) == pytest.approx((9 + 20, 10))
    assert model.advance(0, 10, -2, 3) == pytest.approx((9 + 16, 8))
    assert model.time_to(0, 8, 2, 29) == pytest.approx(3)


@settings(max_examples=40)
@given(dynamics(), tenths(0, 1), tenths(-3, 3), tenths(0.1, 6))
def test_closed_form_matches_integration(model, share, u, seconds):
    speed = min(model.min_speed + share * (model.max_speed - model.min_speed), model.max_speed)
    position, final = model.advance(3, speed, u, seconds)
    assert (position, final) == pytest.approx(integrated(model).advance(3, speed, u, seconds), 1e-6)
    assert model.time_to(3, speed, u, position) == pytest.approx(seconds, 1e-8)
    assert integrated(model).time_to(3, speed, u, position) == pytest.approx(seconds, 1e-6)


def test_air_resistance_gives_a_terminal_speed():
    model = QuadraticDrag(**LIMITS | {"max_speed": 50}, drag=-0.02)
    position, speed = model.advance(0, 8, 2, 5000)
    assert speed == pytest.approx(10)
    assert model.time_to(0, 8, 2, position) == pytest.approx(5000)


def test_custom_dynamics_may_depend_on_position():
    hill = CustomDynamics(acceleration=lambda x, v, u: u - 3 * (x > 10), **LIMITS)
    assert hill.advance(0, 10, 2, 3) == pytest.approx((10 + 18, 8), abs=1e-5)
    pair = [Vehicle(name, 0, 10, hill, {"A": (20, 25)}) for name in "12"]
    assert verify(pair).verdict == "unsafe"


def test_a_broken_custom_function_is_named():
    with pytest.raises(IntersafeError, match="returned nan"):
        CustomDynamics(acceleration=lambda *_: float("nan"), **LIMITS).advance(0, 9, 0, 1)
