"""What the code relies on SUMO to do."""

from itertools import product
from types import SimpleNamespace

import libsumo
import pytest
from helpers import CROSSROADS, add, drive, routes_file, simulation

from sumo_intersafe.control.model.yielding import stop_speed
from sumo_intersafe.simulation.sensing.vehicles import DEFAULT_MODES


@pytest.fixture
def api():
    with simulation(libsumo) as api:
        add(api, "a", "WC CE", 20, speed=10, mode=31)
        api.simulationStep()
        yield api


def test_slow_down_without_duration_is_exact_for_one_step(api):
    api.vehicle.slowDown("a", 9.7, 0.0)
    assert drive(api, 0.2).of("a") == pytest.approx([9.7, 9.96])


def test_a_command_is_bounded_by_decel_only_with_bit_4(api):
    api.vehicle.slowDown("a", 0, 0.0)
    assert drive(api, 0.1).of("a") == pytest.approx([9.55])
    api.vehicle.setSpeedMode("a", 31 - 4 - 1)
    api.vehicle.slowDown("a", 1, 0.0)
    assert drive(api, 0.1).of("a") == pytest.approx([1])


def test_slow_down_replaces_a_standing_speed(api):
    api.vehicle.setSpeed("a", 10)
    api.vehicle.slowDown("a", 10, 0.0)
    assert drive(api, 1).of("a")[-1] > 12


@pytest.mark.parametrize(("action_step", "moved"), [(0.1, 1.026), (0.5, 1.013)])
def test_any_long_action_step_makes_the_update_ballistic(tmp_path, action_step, moved):
    types = tmp_path / "types.xml"
    types.write_text(f'<additional><vType id="t" actionStepLength="{action_step}"/></additional>')
    with simulation(libsumo, CROSSROADS, "-a", types) as api:
        add(api, "a", "WC CE", 20, speed=10)
        drive(api, 0.2)
        assert api.simulation.getOption("step-method.ballistic") == "false"
        assert api.vehicle.getLanePosition("a") == pytest.approx(20 + moved)


def test_a_new_vehicle_has_the_default_modes(api):
    api.route.add("plain", ["SC", "CN"])
    api.vehicle.add("new", "plain")
    assert (api.vehicle.getSpeedMode("new"), api.vehicle.getLaneChangeMode("new")) == DEFAULT_MODES


@pytest.mark.parametrize("ballistic", [False, True])
@pytest.mark.parametrize("step", [0.1, 0.5, 1.0])
@pytest.mark.parametrize("model", ["Krauss", "IDM", "ACC"])
def test_no_driver_nears_a_stop_faster_than_the_model_takes_it_to(tmp_path, model, step, ballistic):
    routes = routes_file(tmp_path, f'<vType id="t" carFollowModel="{model}"/>')
    options = "-r", routes, "--step-method.ballistic", ballistic
    rules = SimpleNamespace(step=step, ballistic=ballistic)
    with simulation(libsumo, CROSSROADS, *options, step=step) as api:
        add(api, "a", "WC CE", 20, speed=0, mode=31, kind="t")
        api.simulationStep()
        for speed, distance in product((0, 0.4, 3, 13), (0, 0.05, 1, 7, 25, 80)):
            bound = stop_speed(rules, 4.5, speed, distance)
            if bound >= speed - 4.5 * step:  # the model uses no bound that needs harder braking
                assert api.vehicle.getStopSpeed("a", speed, distance) <= bound + 1e-3
