"""The safety margin, and the plan in place of traffic lights."""

import libsumo
import pytest
from helpers import (
    add,
    add_crossing_pair,
    built,
    drive,
    play,
    rebuilt,
    reckless_traffic,
    routes_file,
    simulation,
    write_flows,
)

from sumo_intersafe import IntersafeError, attach, load_run
from sumo_intersafe.control.model.pairs import close_pairs
from sumo_intersafe.control.model.records import Ledger, Order
from sumo_intersafe.rows import for_python, new_table


def between_roads(folder):
    found = load_run(folder).encounters
    return found[found.kind != "following"]


@pytest.mark.parametrize("margin", [0.5, 1, 3])
def test_the_margin_is_kept_and_little_more(tmp_path, margin):
    trace = play(add_crossing_pair, 20, margin=margin, out=tmp_path, audit=True)
    assert margin <= between_roads(tmp_path).pet.item() < margin + 0.6
    assert trace.hardest <= 4.5 + 1e-6


def test_a_pass_outside_the_margin_is_left_alone():
    assert not play(lambda api: add_crossing_pair(api, -45), 20, margin=1).overrides


@pytest.mark.parametrize("policy", ["supervisor", "coordinated", "fcfs"])
def test_the_margin_holds_in_dense_traffic(tmp_path, policy):
    routes = write_flows(tmp_path, rate=0.06)
    trace = play(reckless_traffic, 170, "-r", routes, policy=policy, margin=1, out=tmp_path / "run")
    met = between_roads(tmp_path / "run")
    assert len(met) > 30 and met.pet.min() >= 1
    assert not trace.crashes and not trace.speeds[-1]


def test_the_margin_outlasts_a_vehicle_that_arrives(tmp_path):
    def scene(api):
        api.route.add("short", ["WC", "CE"])
        api.vehicle.add("a", "short", departPos="170", departSpeed="max", arrivalPos="1")
        add(api, "b", "SC CN", 150)

    play(scene, 20, margin=3, out=tmp_path)
    assert between_roads(tmp_path).pet.item() >= 3


def test_a_state_inside_the_margin_avoids_contact_first_and_says_so():
    with simulation(libsumo) as api:
        add_crossing_pair(api, -12)
        drive(api, 7.2)
        with attach(api, margin=2) as supervisor:
            trace = drive(api, 8, supervisor)
    assert not trace.crashes and not trace.impossible
    assert "inside margin" in {override.cause for _, override in trace.overrides}


@pytest.mark.parametrize("api", ["libsumo", "traci"])
def test_the_plan_replaces_the_lights_and_hands_them_back(tmp_path, api):
    net, routes = rebuilt(tmp_path, junction="traffic_light"), write_flows(tmp_path, rate=0.05)
    play(lambda api: None, 150, "-r", routes, net=net, policy="observe", out=tmp_path / "lights")
    with simulation(__import__(api), net, "-r", routes) as sumo:
        options = {"policy": "coordinated", "margin": 1, "replace_signals": True}
        with attach(sumo, out=tmp_path / "plan", **options):
            trace = drive(sumo, 150)
        assert sumo.trafficlight.getProgram("C") == "0"
        assert "r" in sumo.trafficlight.getRedYellowGreenState("C")
    lights, plan = (load_run(tmp_path / name).summary["mean_delay"] for name in ("lights", "plan"))
    assert plan < lights / 3 and not trace.crashes and trace.hardest < 8.9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"replace_signals": True}, "needs the policy coordinated or fcfs"),
        ({"replace_signals": True, "policy": "fcfs", "equipped": 0.9}, "every vehicle"),
        ({"margin": -1}, "margin must be from 0 to 5"),
    ],
)
def test_what_cannot_be_safe_is_refused(options, message):
    with pytest.raises(IntersafeError, match=message):
        play(add_crossing_pair, 1, **options)


def test_the_order_of_a_passage_that_is_left_half_way_ends_there():
    """After a lane change in the junction, it would otherwise stand against the new one."""
    ledger, orders = new_table(Ledger, 1), new_table(Order, 2)
    for_python(Ledger, ledger)[0].pair_rows = 2
    behind, ahead = (for_python(Order, orders)[row] for row in (0, 1))
    behind.second, behind.passage, behind.shift = 1, 7, 100.0
    ahead.first, ahead.live, ahead.delay, ahead.end = 1, True, 10, 120.0
    close_pairs(ledger, orders, 1, 7, 100.0, 105.0)
    assert ahead.live and ahead.end == 105.0


def test_a_planned_driver_does_not_panic_at_a_junction_right_after_another(tmp_path):
    nodes = {"W": (-200, 0), "A": (0, 0), "B": (24, 0), "E": (220, 0)}
    nodes |= {"S": (0, -200), "N": (0, 200), "U": (24, 200), "D": (24, -200)}
    roads = dict.fromkeys(["WA", "AB", "BE", "SA", "AN"], 'numLanes="2"')
    roads |= dict.fromkeys(["UB", "BD"], 'priority="3"')
    flows = "".join(
        f'<flow id="{a}{b}" from="{a}" to="{b}" period="exp(0.15)" end="120" departSpeed="max"/>'
        for a, b in [("WA", "BE"), ("SA", "AN"), ("UB", "BD"), ("UB", "BE")]
    )
    net, routes = built(tmp_path, nodes, roads), routes_file(tmp_path, flows)
    trace = play(lambda api: None, 180, "-r", routes, net=net, policy="coordinated", margin=1)
    assert trace.arrived == 65 and not trace.crashes and trace.hardest < 8.9


@pytest.mark.parametrize(("margin", "lanes"), [(0, {0, 1}), (1, {0})])
def test_under_a_margin_nobody_changes_lane_in_a_junction_with_others(margin, lanes):
    inside = set()

    def scene(api):
        def each_step():
            if "a" in api.vehicle.getIDList() and api.vehicle.getRoadID("a").startswith(":"):
                if not inside:
                    api.vehicle.changeLane("a", 1, 3)
                inside.add(api.vehicle.getLaneIndex("a"))

        add(api, "a", "WC CE", 200)
        api.vehicle.setLaneChangeMode("a", 512)  # only on request
        add(api, "b", "SC CN", 239, speed=0)
        api.vehicle.setSpeed("b", 0)
        return each_step

    play(scene, 8, margin=margin)
    assert inside == lanes
