"""Other people's programs on TraCI: the real sumo-rl and simpla."""

import os

import pytest
import sumo
import traci
from helpers import CROSSROADS, drive, rebuilt, simulation, write_flows

from sumo_intersafe import attach, load_run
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
