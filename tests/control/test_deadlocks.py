"""The wait-for graph ends deadlocks, and a hold that lasts all the same is reported."""

import libsumo
import pytest
from helpers import CROSSROADS, add, built, drive, play, routes_file, simulation
from waiting_points import NODES, ROADS, turner_and_oncoming, with_waiting_point

from sumo_intersafe import attach, load_run
from sumo_intersafe.analysis.report import write_report
from sumo_intersafe.control.advice.flow.wait_graph import Reason, WaitGraph


@pytest.mark.parametrize("width", [1.8, 2.4], ids=["cars", "lorries"])
@pytest.mark.parametrize("equipped", [True, False], ids=["all equipped", "turner unequipped"])
def test_a_turner_at_a_misplaced_waiting_point_jams_nobody(tmp_path, width, equipped):
    net, routes = with_waiting_point(tmp_path, 5.7), turner_and_oncoming(tmp_path, width)
    trace = play(
        lambda api: None, 90, "-r", routes, net=net,
        equipped=lambda name: equipped or name != "turner",
    )  # fmt: skip
    assert trace.arrived == 11 and not trace.teleports
    assert not (equipped and trace.crashes)


def test_a_driver_who_gives_way_to_the_vehicle_held_for_it_is_sent_on(tmp_path, monkeypatch):
    """The turner's waiting point is well inside the oncoming lane."""
    cycles, find = [], WaitGraph.cycle_through
    monkeypatch.setattr(
        WaitGraph, "cycle_through", lambda *args: cycles.append(find(*args)) or cycles[-1]
    )
    net, routes = with_waiting_point(tmp_path, 7.5), turner_and_oncoming(tmp_path, 1.8, depart=2)
    trace = play(lambda api: None, 90, "-r", routes, net=net)
    assert {Reason.ORDER, Reason.RIGHT_OF_WAY} in [{w.reason for w in one} for one in cycles]
    assert ("turner", "mutual wait") in {(name, one.cause) for name, one in trace.overrides}
    assert trace.arrived == 11 and not trace.crashes


@pytest.mark.parametrize("radio", [{}, {"latency": 0.3}, {"latency": 0.5, "packet_loss": 0.3}])
def test_one_who_stands_just_clear_of_a_foes_way_is_passed(radio):
    """It is over its hold line, and over a radio it holds a permit that it does not use."""

    def scene(api):
        add(api, "standing", "SC CN", 200, speed=0)
        add(api, "held", "WC CE", 100)
        api.simulationStep()
        api.vehicle.moveTo("standing", api.vehicle.getNextLinks("standing")[0][4], 4.6)
        api.vehicle.setSpeed("standing", 0)

    trace = play(scene, 60, **radio)
    assert trace.arrived == 1 and not trace.crashes
    assert min(trace.of("held")) == 0
    assert "lane change" not in {one.cause for _, one in trace.overrides if one.action == "brake"}


def blocked_for_good(api):
    """The user stops one car across the other's way."""
    add(api, "blocker", "SC CN", 236, speed=2)
    add(api, "held", "WC CE", 100)
    api.vehicle.setSpeed("blocker", 2)

    def each_step():
        cars = api.vehicle
        if cars.getRoadID("blocker").startswith(":") and cars.getLanePosition("blocker") > 8:
            cars.setSpeed("blocker", 0)

    return each_step


def test_a_hold_of_over_a_minute_is_in_a_warning_the_summary_and_the_report(tmp_path):
    with pytest.warns(RuntimeWarning, match="'held' was held by the supervisor for over a minute"):
        trace = play(blocked_for_good, 85, out=tmp_path / "run")
    run = load_run(tmp_path / "run")
    assert run.summary["alerts"] == {"long hold": 1} and not trace.crashes
    assert "1 vehicle was held by the supervisor" in write_report([run.folder]).read_text()


def test_a_teleport_of_a_held_vehicle_is_reported(tmp_path):
    options = "-r", routes_file(tmp_path, '<vType id="patient" timeToTeleport="0"/>')
    with simulation(libsumo, CROSSROADS, "--time-to-teleport", 20, *options) as api:
        guard, each_step = attach(api), blocked_for_good(api)
        api.vehicle.setType("blocker", "patient")
        with pytest.warns(RuntimeWarning, match="teleported by SUMO while"):
            drive(api, 45, guard, each_step)
        guard.close()
    assert guard.alerts == {"teleported while held": 1}


@pytest.mark.parametrize(("step", "alerts"), [(1, {}), (2, {"step over tau": 1})])
@pytest.mark.filterwarnings("ignore:sumo_intersafe")
def test_a_step_over_tau_is_reported(step, alerts):
    with simulation(step=step) as api, attach(api) as guard:
        add(api, "a", "WC CE", 100)
        drive(api, 10)
        assert guard.alerts == alerts


def test_a_car_that_waits_for_the_cyclist_held_behind_it_goes_first(tmp_path):
    """The cyclist would pass too near, and the car gives way to it before turning right."""
    net = built(tmp_path, NODES | {"C": (0, 0, "traffic_light")}, ROADS)
    routes = routes_file(
        tmp_path,
        '<vType id="car" sigma="0" latAlignment="0.1" minGapLat="0.1"/>'
        '<vType id="bike" vClass="bicycle" sigma="0" minGapLat="0.1"/>'
        '<trip id="car" type="car" from="WC" to="CS" depart="0" departPos="150"/>'
        '<trip id="bike" type="bike" from="WC" to="CE" depart="5" departPos="150"/>',
    )

    def scene(api):
        api.trafficlight.setRedYellowGreenState("C", "r" * 12)
        green = "rrrGGgrrrGGg"
        return lambda: (
            api.simulation.getTime() == 25 and api.trafficlight.setRedYellowGreenState("C", green)
        )

    trace = play(scene, 30, "-r", routes, "--lateral-resolution", 0.8, net=net)
    assert ("car", "mutual wait") in {(name, one.cause) for name, one in trace.overrides}
    assert trace.of("car")[-1] > 4 and not trace.crashes
