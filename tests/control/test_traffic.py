"""Dense traffic of every kind: nobody crashes, and everybody arrives."""

from dataclasses import replace
from itertools import pairwise

import pytest
from helpers import add, config_of, play, rebuilt, reckless_traffic, write_flows

from sumo_intersafe import load_run
from sumo_intersafe.bundled import bundled_scenarios
from sumo_intersafe.control.model import visits
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.running import supervisor
from sumo_intersafe.simulation.running.runner import run_scenario
from sumo_intersafe.simulation.running.scenario import Scenario

LONG = "".join(f'<vType id="{c}" vClass="{c}"/>' for c in ("passenger", "bus", "trailer", "tram"))
BIKES = '<vType id="car"/><vType id="bike" vClass="bicycle"/>'
MODELS = "".join(f'<vType id="{m}" carFollowModel="{m}"/>' for m in ("Krauss", "IDM", "ACC"))
CARELESS = (
    '<vType id="c" jmIgnoreFoeProb="1" jmIgnoreFoeSpeed="50" jmIgnoreJunctionFoeProb="1" '
    'jmDriveAfterRedTime="30"/>'
)


@pytest.fixture(autouse=True)
def audit_a_sample(monkeypatch):
    monkeypatch.setattr(
        supervisor, "Settings", lambda *v, **o: replace(Settings(*v, **o), audit=0.04)
    )


def assert_clean(folder, scene, routes, *options, seconds=260, **settings):
    trace = play(scene, seconds, "-r", routes, *options, out=folder / "run", **settings)
    run = load_run(folder / "run")
    assert not trace.crashes and run.collisions.empty
    assert (trace.teleports, trace.impossible) == (0, 0)
    assert len(run.trips) > 15 and set(run.trips.status) == {"arrived"}


@pytest.mark.parametrize(
    "junction", ["priority", "traffic_light", "right_before_left", "allway_stop", "unregulated"]
)
@pytest.mark.parametrize("scene", [reckless_traffic, lambda api: None], ids=["reckless", "lawful"])
def test_every_kind_of_junction(tmp_path, junction, scene):
    net = rebuilt(tmp_path, junction=junction)
    assert_clean(tmp_path, scene, write_flows(tmp_path, rate=0.05), net=net)


def test_a_fleet_of_many_sizes_stays_safe_in_bounded_memory(tmp_path, monkeypatch):
    sizes, limit_memory = [], visits.Traffic.limit_memory

    def note_size(traffic):
        limit_memory(traffic)
        sizes.append(traffic.conflicts.pool_used)

    monkeypatch.setattr(visits, "MOST_KEPT", 20)
    monkeypatch.setattr(visits.Traffic, "limit_memory", note_size)
    types = "".join(f'<vType id="t{n}" length="{4 + n / 10}"/>' for n in range(20))
    assert_clean(tmp_path, reckless_traffic, write_flows(tmp_path, types), margin=1)
    assert sum(after < before for before, after in pairwise(sizes)) > 3


@pytest.mark.parametrize(
    ("types", "options"),
    [
        (LONG, ()),
        (LONG, ("--lateral-resolution", 0.8)),
        (BIKES, ("--lateral-resolution", 0.8)),
        (MODELS, ("--lanechange.duration", 2)),
        ('<vType id="slow" actionStepLength="0.5"/>', ()),
    ],
    ids=["long", "long in sublanes", "bicycles in sublanes", "models", "action steps"],
)
@pytest.mark.parametrize("side", [(), ("--lefthand",)], ids=["right", "left"])
def test_every_kind_of_vehicle(tmp_path, types, options, side):
    turning = '<flow id="u" from="NC" to="CN" type="mix" period="15" end="60" departLane="best"/>'
    routes, net = write_flows(tmp_path, types, 0.035, extra=turning), rebuilt(tmp_path, *side)
    assert_clean(tmp_path, reckless_traffic, routes, *options, net=net)


def test_careless_drivers(tmp_path):
    routes = write_flows(tmp_path, CARELESS, 0.09)
    assert play(lambda api: None, 120, "-r", routes, policy="observe").crashes
    assert_clean(tmp_path, lambda api: None, routes)


def test_a_zipper(tmp_path):
    net = rebuilt(
        tmp_path, "--remove-edges.explicit", "CW,CS,EC", junction="zipper", base="t_junction"
    )
    flows = "".join(f'<flow id="{a}" from="{a}C" to="CE" period="3" end="60"/>' for a in "WS")
    (tmp_path / "z.rou.xml").write_text(f"<routes>{flows}</routes>")
    assert_clean(tmp_path, reckless_traffic, tmp_path / "z.rou.xml", net=net)


@pytest.mark.parametrize("parking", ["false", "true"])
def test_a_stop_that_blocks_an_exit(tmp_path, parking):
    stop = f'<stop lane="CE_0" endPos="16" duration="40" parking="{parking}"/>'
    trip = f'<trip id="stopper" depart="0" from="WC" to="CE">{stop}</trip>'
    assert_clean(tmp_path, reckless_traffic, write_flows(tmp_path, extra=trip))


def test_teleports_and_new_routes(tmp_path):
    def scene(api):
        make_reckless = reckless_traffic(api)

        def each_step():
            make_reckless()
            for name in api.edge.getLastStepVehicleIDs("WC"):
                if 150 < api.vehicle.getLanePosition(name) < 152:
                    api.vehicle.changeTarget(name, "CN")

        return each_step

    trip = '<trip id="s" depart="0" from="NC" to="CS"><stop lane="NC_1" duration="60"/></trip>'
    routes = write_flows(tmp_path, extra=trip)
    trace = play(scene, 150, "-r", routes, "--time-to-teleport", 8)
    assert trace.teleports and not trace.crashes


@pytest.mark.parametrize("name", bundled_scenarios())
def test_bundled_scenarios_crash_only_without_the_supervisor(tmp_path, name):
    scenario = Scenario(config_of(name), reckless=1.0, seconds=200, seed=2)
    plain, held = (
        run_scenario(scenario, Settings(p), tmp_path / p) for p in ("observe", "supervisor")
    )
    assert plain["collisions"] > 0
    assert (held["collisions"], held["other_collisions"], held["teleports"]) == (0, 0, 0)
    assert held["arrived"] > 0.85 * plain["arrived"]


def test_no_override_takes_a_driver_through_a_red_light(tmp_path):
    def scene(api):
        add(api, "lawful", "WC CE", 200, mode=31)
        add(api, "reckless", "SC CN", 190)
        api.trafficlight.setRedYellowGreenState(
            "C", "r" * len(api.trafficlight.getControlledLinks("C"))
        )
        return lambda: roads.add(api.vehicle.getRoadID("lawful"))

    roads = set()
    play(scene, 30, net=rebuilt(tmp_path, junction="traffic_light"))
    assert roads == {"", "WC"}


def test_collisions_fall_as_the_equipped_share_rises(tmp_path):
    scenario = Scenario(config_of("crossroads"), reckless=1.0, seconds=300, seed=1)
    none, half, everyone = (
        run_scenario(scenario, Settings(equipped=share), tmp_path / str(share))["collisions"]
        for share in (0, 0.5, 1)
    )
    assert none > half > everyone == 0


def test_coordination_beats_first_come_first_served_and_repeats(tmp_path):
    scenario = Scenario(config_of("crossroads"), 1.0, 120, seed=1, extra=("--scale", "2"))
    fcfs, planned, again = (
        run_scenario(scenario, Settings(policy), tmp_path / str(number))
        for number, policy in enumerate(["fcfs", "coordinated", "coordinated"])
    )
    assert fcfs["collisions"] == planned["collisions"] == 0
    assert planned == again
    assert planned["mean_delay"] < 0.8 * fcfs["mean_delay"]
    assert planned["worst_delay"] < 30
    assert "schedule" in set(load_run(tmp_path / "1").overrides.cause)
