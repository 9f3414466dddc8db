"""Safe traffic is left alone, and a run with an empty log is plain SUMO's."""

import libsumo
import pytest
from helpers import CROSSROADS, add, built, play, rebuilt, routes_file, simulation, write_flows

from sumo_intersafe import attach, load_run


def states(net, routes, step, policy, *options):
    """Return every step's lanes and positions, up to the first override."""
    found = []
    with (
        simulation(libsumo, net, "-r", routes, *options, step=step) as api,
        attach(api, policy=policy) as guard,
    ):
        api.vehicletype.setImperfection("DEFAULT_VEHTYPE", 0.5)
        while api.simulation.getTime() < 120:
            api.simulationStep()
            if guard.overrides:
                break
            cars = api.vehicle
            found.append([(n, cars.getLaneID(n), cars.getPosition(n)) for n in cars.getIDList()])
    return found


@pytest.mark.parametrize("step", [0.1, 1.0])
@pytest.mark.parametrize("junction", ["priority", "traffic_light", "allway_stop"])
def test_ordinary_traffic_is_hardly_touched_and_is_plain_sumos_until_it_is(
    tmp_path, junction, step
):
    net, routes = rebuilt(tmp_path, junction=junction), write_flows(tmp_path, rate=0.03, end=100)
    plain, ours = (states(net, routes, step, policy) for policy in ("observe", "supervisor"))
    assert len(ours) * step > 15 and ours == plain[: len(ours)]
    trace = play(lambda api: None, 160, "-r", routes, net=net, step=step)
    assert len({name for name, _ in trace.overrides}) <= (1 if step < 1 else 4) < trace.arrived / 5


@pytest.mark.parametrize("step", [0.1, 1.0])
@pytest.mark.parametrize("metres", [22, 12, 6])
def test_a_driver_who_stops_giving_way_at_the_last_moment_hits_nobody(tmp_path, step, metres):
    def scene(api):
        def each_step():
            if "b" in api.vehicle.getIDList() and api.vehicle.getLanePosition("b") > 239.6 - metres:
                api.vehicle.setSpeedMode("b", 39)

        add(api, "a", "WC CE", 150, mode=31)
        add(api, "b", "SC CN", 150, mode=31)
        return each_step

    trace = play(scene, 25, step=step, out=tmp_path)
    assert load_run(tmp_path).collisions.empty and not trace.impossible
    assert max(trace.of("a")[-3:]) > 10 and max(trace.of("b")[-3:]) > 10


def test_a_blocked_lane_change_is_logged():
    def scene(api):
        def each_step():
            if "a" in api.vehicle.getIDList() and api.vehicle.getRoadID("a").startswith(":"):
                api.vehicle.changeLane("a", 1, 0.5)

        for lane, name in enumerate("ab"):
            add(api, name, "WC CE", 180, lane=lane)
            api.vehicle.setLaneChangeMode(name, 0)
        return each_step

    trace = play(scene)
    assert not trace.crashes
    assert {(n, o.action, o.cause) for n, o in trace.overrides} == {
        ("a", "keep lane", "lane change")
    }


@pytest.mark.filterwarnings("error:sumo_intersafe")
@pytest.mark.parametrize("step", [0.2, 1.0])
def test_under_noise_no_driver_is_taken_to_brake_sooner_than_it_does(tmp_path, step):
    """It sees the true gap to its leader and to the sign, which may be the wider one."""
    net, routes = rebuilt(tmp_path, junction="allway_stop"), write_flows(tmp_path, end=30)
    options, noise = ("-r", routes, "--step-method.ballistic"), {"position_noise": 1.0}
    trace = play(lambda api: None, 70, *options, net=net, step=step, speed_noise=0.5, **noise)
    assert trace.arrived > 5 and not trace.crashes


@pytest.mark.filterwarnings("error:sumo_intersafe")
def test_a_driver_with_long_action_steps_is_not_taken_to_keep_a_speed_limit(tmp_path):
    """Between two decisions it goes on speeding up, whatever the limit."""
    routes = routes_file(tmp_path, '<vType id="slow" actionStepLength="1" sigma="0"/>')

    def scene(api):
        add(api, "a", "WC CE", 225, speed=5, mode=31, kind="slow")
        return lambda: api.simulation.getTime() == 1.3 and api.edge.setMaxSpeed("WC", 4)

    speeds = play(scene, 3, "-r", routes).of("a")
    assert speeds[18] > speeds[13] > 4


def test_under_sublanes_cars_that_pass_each_other_are_not_overridden(tmp_path):
    nodes = {"W": (-120, 0), "C": (0, 0), "E": (120, 0), "N": (0, 120)}
    net = built(tmp_path, nodes, dict.fromkeys(["WC", "CW", "EC", "CE", "NC", "CN"], ""))

    def scene(api):
        add(api, "a", "WC CE", 10, mode=31)
        add(api, "b", "EC CW", 10, mode=31)

    trace = play(scene, 25, "--lateral-resolution", 0.8, net=net)
    assert trace.arrived == 2 and not trace.overrides


def test_of_two_who_come_into_view_together_the_one_with_priority_goes_first():
    def scene(api):
        add(api, "minor", "SC CN", 205, speed=10, mode=31)
        add(api, "major", "WC CE", 195, mode=31)

    trace = play(scene, 30)
    assert trace.arrived == 2 and not trace.overrides and min(trace.of("major")) > 13


@pytest.mark.parametrize("lead", [-6, -3, 0, 3, 6])
def test_after_a_merge_the_follower_keeps_its_min_gap(lead):
    """By default, SUMO takes a smaller gap for a collision."""
    gaps = []

    def scene(api):
        add(api, "a", "WC CE", 150 + lead)
        add(api, "b", "SC CE", 165)
        cars = api.vehicle
        for name in "ab":
            cars.setLaneChangeMode(name, 0)
        return lambda: gaps.extend(
            leader[1]  # the gap beyond minGap
            for name in api.edge.getLastStepVehicleIDs("CE")
            if (leader := cars.getLeader(name, 50)) and leader[0]
        )

    trace = play(scene, 20)
    assert min(gaps) >= 0 and not trace.crashes


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_under_sublanes_too_traffic_is_plain_sumos_until_the_log_has_an_entry(tmp_path, seed):
    routes, options = (
        write_flows(tmp_path, rate=0.03),
        ("--lateral-resolution", 0.8, "--seed", seed),
    )
    plain, ours = (
        states(CROSSROADS, routes, 0.1, policy, *options) for policy in ("observe", "supervisor")
    )
    assert len(ours) > 150 and ours == plain[: len(ours)]
