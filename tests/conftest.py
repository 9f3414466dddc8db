import pytest
from helpers import CROSSROADS
from hypothesis import settings

from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.running.runner import run_scenario
from sumo_intersafe.simulation.running.scenario import Scenario

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


@pytest.fixture(params=["libsumo", "traci"])
def backend(request):
    return __import__(request.param)


@pytest.fixture(scope="session")
def runs(tmp_path_factory):
    """A folder with the same reckless traffic, `plain` and `supervised`."""
    folder = tmp_path_factory.mktemp("runs")
    scenario = Scenario(CROSSROADS.with_suffix("").with_suffix(".sumocfg"), 1.0, 150, seed=1)
    for name, policy in ("plain", "observe"), ("supervised", "supervisor"):
        run_scenario(scenario, Settings(policy), folder / name)
    return folder
