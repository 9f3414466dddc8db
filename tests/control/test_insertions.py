"""SUMO inserts a vehicle behind a junction without regard to a fast driver who comes up to it."""

import pytest
from helpers import add, built, play, routes_file

NODES = {"C": (0, 0), "W": (-300, 0), "E": (100, 0), "S": (0, -100), "N": (0, 100)}
MINOR, MAJOR = 'priority="1" speed="25"', 'priority="2"'
ROADS = {"WC": MINOR, "CE": MINOR, "SC": MAJOR, "CN": MAJOR}


def scene(api):
    add(api, "fast", "WC CE", 5)


def run(folder, depart, scene=scene, roads=ROADS, **options):
    net = built(folder, NODES, roads)
    trip = f'<vehicle id="new" depart="{depart}" departSpeed="0"><route edges="CE"/></vehicle>'
    return play(scene, 30, "-r", routes_file(folder, trip), net=net, **options)


def test_a_reckless_driver_stays_able_to_stop_for_one_who_is_due(tmp_path, backend):
    assert run(tmp_path, 11.4, policy="observe").crashes
    trace = run(tmp_path, 11.4, api=backend)
    assert trace.arrived == 2 and not trace.crashes
    assert "insertion" in {override.cause for _, override in trace.overrides}


@pytest.mark.parametrize(("side_road", "merges"), [("SC", True), ("CS", False)])
def test_a_driver_with_priority_is_overlooked_only_where_roads_merge(tmp_path, side_road, merges):
    def scene(api):
        add(api, "fast", "WC CE", 5, mode=31)

    fast = 'priority="2" speed="25"'
    roads = {"WC": fast, "CE": fast, side_road: 'priority="1"'}
    assert bool(run(tmp_path, 11.4, scene, roads, policy="observe").crashes) == merges
    trace = run(tmp_path, 11.4, scene, roads)
    assert trace.arrived == 2 and not trace.crashes and bool(trace.overrides) == merges


@pytest.mark.parametrize("depart", [0, 20])
def test_a_departure_at_another_time_holds_nobody(tmp_path, depart):
    assert not run(tmp_path, depart).overrides


@pytest.mark.parametrize(("offset", "depart", "waits"), [(1.5, 12, 1), (0.5, 12, 0), (1.5, 25, 0)])
def test_one_who_straddles_two_lanes_waits_for_one_who_is_due(tmp_path, offset, depart, waits):
    def scene(api):
        add(api, "bus", "WC CS", 150, mode=31, kind="bus")
        api.vehicle.setLaneChangeMode("bus", 0)
        api.simulationStep()
        api.vehicle.setLateralLanePosition("bus", offset)

    trip = f'<vehicle id="new" depart="{depart}" departLane="1"><route edges="CS"/></vehicle>'
    routes = routes_file(tmp_path, f'<vType id="bus" vClass="bus" speedDev="0"/>{trip}')
    trace = play(scene, 20, "-r", routes, "--lateral-resolution", 0.8)
    assert ("insertion" in {override.cause for _, override in trace.overrides}) == waits
    assert (min(trace.of("bus")) < 0.1) == waits and trace.of("bus")[-1] > 3 and not trace.crashes


def overtaking(folder, scene, trip="", **options):
    """A driver passes a van that stands just before the junction, on the lane that leaves it."""
    net = built(
        folder, NODES, dict.fromkeys(["WC", "CW", "CE", "EC", "SC"], ""), "--opposites.guess"
    )
    routes = routes_file(
        folder,
        '<vType id="van" length="10"/><vehicle id="van" type="van" depart="0" departPos="288">'
        '<route edges="WC CE"/><stop lane="WC_0" endPos="288" duration="99"/></vehicle>'
        '<trip id="passing" depart="1" departPos="200" departSpeed="max" from="WC" to="CE"/>'
        + trip,
    )
    return play(scene, 12, "-r", routes, net=net, step=0.25, **options)


def test_one_who_appears_head_on_to_an_overtaker_brakes_too(tmp_path):
    """Whoever is to go first, the other cannot get out of its way."""

    def scene(api):
        cars = api.vehicle

        def each_step():
            alone = set(cars.getIDList()) == {"van", "passing"}
            if alone and cars.getRoadID("passing") == "CW" and cars.getLanePosition("passing") < 24:
                add(api, "new", "CW", 5.1, speed=11, mode=31)

        return each_step

    trace = overtaking(tmp_path, scene)
    assert trace.of("new")[-1] == 0 and not trace.crashes and not trace.impossible


@pytest.mark.parametrize("depart", [6.5, 7.5])
def test_an_overtaker_stays_able_to_stop_for_one_who_is_due(tmp_path, depart):
    trip = f'<trip id="new" depart="{depart}" departSpeed="max" from="CW" to="CW"/>'
    assert overtaking(tmp_path, lambda api: None, trip, policy="observe").crashes
    trace = overtaking(tmp_path, lambda api: None, trip)
    assert trace.of("new") and not trace.crashes and not trace.impossible
