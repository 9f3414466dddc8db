"""Other people's programs on TraCI: the real sumo-rl and simpla."""

import os

import gymnasium
import libsumo
import pytest
import sumo
import traci
from gymnasium.utils.env_checker import check_env
from helpers import (
    CROSSROADS,
    add_crossing_pair,
    arguments,
    drive,
    rebuilt,
    simulation,
    write_flows,
)

from sumo_intersafe import attach, load_run, pettingzoo
from sumo_intersafe.gym import Supervised

CARELESS = '<vType id="c" jmIgnoreFoeProb="1" jmIgnoreFoeSpeed="50" jmDriveAfterRedTime="300"/>'


@pytest.fixture(autouse=True)
def sumo_home(monkeypatch):
    monkeypatch.setenv("SUMO_HOME", sumo.SUMO_HOME)
    monkeypatch.setenv("PATH", os.pathsep.join([f"{sumo.SUMO_HOME}/bin", os.environ["PATH"]]))


def test_two_sumo_rl_environments_in_one_process(tmp_path):
    from sumo_rl import SumoEnvironment

    net, routes = rebuilt(tmp_path, junction="traffic_light"), write_flows(tmp_path, CARELESS, 0.1)
    options = {"num_seconds": 60, "single_agent": True, "sumo_warnings": False, "sumo_seed": 1}
    envs = [
        Supervised(SumoEnvironment(str(net), str(routes), **options), out=tmp_path / name)
        for name in "ab"
    ]
    for _ in range(2):
        for env in envs:
            env.reset()
        infos = [[env.step(number // 3 % 2)[-1] for env in envs] for number in range(12)]
        totals = envs[0].supervisor.totals
    for env in envs:
        env.close()
    assert all(one["cost"] == other["cost"] for one, other in infos)
    assert sum(one["cost"] for one, _ in infos) == pytest.approx(totals.cost) and totals.cost > 0
    for name in "ab":
        folders = sorted((tmp_path / name).iterdir())
        assert [folder.name for folder in folders] == ["episode-0001", "episode-0002"]
        run = load_run(folders[1])
        assert run.complete and run.collisions.empty and len(run.steps) == 60
        assert set(run.overrides.vehicle) == {v for one, _ in infos for v in one["overrides"]}


class Pair(gymnasium.Env):
    """Two cars that meet, in an environment that has a cost of its own."""

    observation_space = action_space = gymnasium.spaces.Discrete(1)

    def __init__(self, *options):
        self.options = options

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.close()
        libsumo.start(["sumo", *arguments(CROSSROADS, *self.options)])
        add_crossing_pair(libsumo)
        return 0, {}

    def step(self, action):
        libsumo.simulationStep(libsumo.simulation.getTime() + 9)
        return 0, 0.0, False, False, {"cost": 100.0}

    def close(self):
        if libsumo.isLoaded():
            libsumo.close()


@pytest.mark.filterwarnings("ignore")
def test_the_wrapper_passes_the_check_and_keeps_the_environments_cost():
    env = Supervised(Pair())
    check_env(env)
    env.reset()
    info = env.step(0)[-1]
    env.close()
    assert info["cost"] == 100 and info["override_costs"].keys() == info["overrides"].keys()
    assert info["override_cost"] == sum(info["override_costs"].values()) > 0


def test_each_copy_in_a_vector_environment_has_its_own_folders(tmp_path):
    def make():
        return Supervised(Pair(), out=tmp_path, overwrite=True)

    envs = gymnasium.vector.AsyncVectorEnv([make] * 2, context="fork")
    for _ in range(2):
        envs.reset()
        info = envs.step([0, 0])[-1]
    envs.close()
    assert min(info["override_cost"]) > 0
    assert [load_run(folder).complete for folder in tmp_path.iterdir()] == [True] * 4


def test_under_random_each_episode_draws_its_own_equipped_vehicles(tmp_path):
    env = Supervised(Pair("--random"), policy="observe", equipped=0.5, out=tmp_path)
    for _ in range(3):
        env.reset()
    env.close()
    assert len({load_run(folder).summary["seed"] for folder in tmp_path.iterdir()}) == 3


def test_sumo_rls_parallel_environment(tmp_path, monkeypatch):
    from pettingzoo.utils import AgentSelector
    from sumo_rl import parallel_env

    # sumo-rl still uses the name that this class had before PettingZoo 1.25.
    monkeypatch.setattr("sumo_rl.environment.env.agent_selector", AgentSelector)

    net, routes = rebuilt(tmp_path, junction="traffic_light"), write_flows(tmp_path, CARELESS, 0.1)
    options = {"num_seconds": 60, "sumo_warnings": False, "sumo_seed": 1}
    inner = parallel_env(net_file=str(net), route_file=str(routes), **options)
    env, costs = pettingzoo.Supervised(inner, out=tmp_path / "runs"), 0
    env.reset()
    while env.agents:
        costs += env.step(dict.fromkeys(env.agents, 0))[-1]["C"]["override_cost"]
    assert costs == pytest.approx(env.supervisor.totals.cost) and costs > 0
    env.close()
    assert load_run(tmp_path / "runs" / "episode-0001").collisions.empty


def test_simpla_hides_no_vehicle(tmp_path):
    import simpla

    types = '<vTypeMap original="car" leader="lead" follower="follow" catchup="follow"'
    types += ' catchupFollower="follow"/>'
    (tmp_path / "simpla.xml").write_text(
        f'<configuration><verbosity value="0"/>{types}</configuration>'
    )
    more = '<vType id="lead"/><vType id="follow" tau="0.5" minGap="1"/>'
    routes = write_flows(tmp_path, '<vType id="car"/>', rate=0.1)
    routes.write_text(routes.read_text().replace("<routes>", f"<routes>{more}"))
    with simulation(traci, CROSSROADS, "-r", routes) as api:
        simpla.load(str(tmp_path / "simpla.xml"))
        with attach(api, out=tmp_path / "run") as supervisor:
            trace = drive(api, 40, supervisor)
        simpla.stop()
    run = load_run(tmp_path / "run")
    assert run.steps.vehicles.tolist() == list(map(len, trace.speeds))
    assert run.complete and not trace.crashes and "follow" in set(run.trips.type)
