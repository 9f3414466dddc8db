"""Level crossings, roads used in both directions, overtaking and rescue lanes."""

import libsumo
import pytest
from helpers import add, built, play, routes_file, simulation

import sumo_intersafe
from sumo_intersafe import load_run

ARMS = {"C": (0, 0), "W": (-200, 0), "E": (200, 0), "S": (0, -200), "N": (0, 200)}
ROADS = [road for arm in "WESN" for road in (f"{arm}C", f"C{arm}")]


@pytest.mark.parametrize("mode", [31, 39])
def test_a_car_is_not_held_for_a_train_that_is_far_off(tmp_path, mode):
    nodes = ARMS | {"C": (0, 0, "rail_crossing"), "W": (-1500, 0)}
    rails, road = 'allow="rail" speed="30"', 'disallow="rail"'
    net = built(tmp_path, nodes, {"WC": rails, "CE": rails, "SC": road, "CN": road})
    types = routes_file(
        tmp_path, '<vType id="train" vClass="rail" carFollowModel="Rail" trainType="Freight"/>'
    )

    def scene(api):
        add(api, "train", "WC CE", 600, kind="train", mode=31)
        add(api, "car", "SC CN", 0, mode=mode)

    plain, held = (
        play(scene, 40, "-r", types, net=net, policy=p) for p in ("observe", "supervisor")
    )
    assert held.of("car") == plain.of("car") and held.of("train") == plain.of("train")


def test_oncoming_traffic_waits_outside_a_two_way_lane(tmp_path):
    nodes = {"W": (-150, 0), "C": (0, 0), "E": (120, 0), "F": (270, 0)}
    shared = 'spreadType="center" bidi="true"'
    net = built(
        tmp_path, nodes, dict.fromkeys(["WC", "CW", "EF", "FE"], "") | {"CE": shared, "EC": shared}
    )

    def scene(api):
        add(api, "a", "WC CE EF", 60)
        add(api, "b", "FE EC CW", 50)

    plain, held = (play(scene, 60, net=net, policy=p) for p in ("observe", "supervisor"))
    assert plain.crashes or plain.arrived < 2
    assert not held.crashes and held.arrived == 2


def test_one_who_overtakes_against_the_traffic_is_seen(tmp_path):
    net = built(
        tmp_path,
        ARMS,
        {r: f'priority="{1 + ("W" in r or "E" in r)}"' for r in ROADS},
        "--opposites.guess",
    )
    routes = routes_file(
        tmp_path,
        '<vType id="van" length="10"/><vehicle id="van" type="van" depart="0" departPos="184">'
        '<route edges="WC CE"/><stop lane="WC_0" endPos="184" duration="99"/></vehicle>'
        '<trip id="passing" depart="1" departSpeed="max" from="WC" to="CE"/>'
        '<trip id="turning" depart="9.5" departPos="185" from="NC" to="CW"/>',
    )
    plain, held = (
        play(lambda api: None, 60, "-r", routes, net=net, policy=p)
        for p in ("observe", "supervisor")
    )
    assert plain.crashes and not held.crashes and held.arrived == 2


def test_a_slow_driver_is_locked_well_before_the_junction_where_it_could_overtake(tmp_path):
    net = built(tmp_path, ARMS, dict.fromkeys(ROADS, ""), "--opposites.guess")
    with simulation(libsumo, net), sumo_intersafe.attach(libsumo) as guard:
        for name, before in ("first", 1), ("near", 25), ("far", 35):
            add(libsumo, name, "WC CE", libsumo.lane.getLength("WC_0") - before, speed=0, mode=31)
            libsumo.vehicle.setSpeed(name, 0)
        libsumo.simulationStep(2)
        assert {one.name for one in guard._session.pilot.lanes.locked} == {"first", "near"}


def test_an_ambulance_gets_through_its_rescue_lane(tmp_path):
    net = built(
        tmp_path, ARMS | {"C": (0, 0, "traffic_light")}, dict.fromkeys(ROADS, 'numLanes="2"')
    )
    siren = '<param key="has.bluelight.device" value="true"/>'
    queue = "".join(
        f'<trip id="{n}" depart="{n // 2 * 2}" departLane="{n % 2}" departSpeed="max" '
        'from="WC" to="CE"/>'
        for n in range(4)
    )
    routes = routes_file(
        tmp_path,
        f'<vType id="ambulance" vClass="emergency" sigma="0">{siren}</vType>{queue}'
        '<trip id="help" type="ambulance" depart="25" departSpeed="max" from="WC" to="CE"/>',
    )

    def scene(api):
        api.trafficlight.setRedYellowGreenState(
            "C", "r" * len(api.trafficlight.getControlledLinks("C"))
        )

    trace = play(scene, 85, "-r", routes, "--lateral-resolution", 0.4, net=net)
    assert trace.arrived == 1 and not trace.crashes


def test_an_ambulance_does_not_leap_from_the_wrong_lane_onto_a_car(tmp_path):
    """SUMO moves one with a blue light into the junction from any lane."""
    net = built(tmp_path, ARMS, dict.fromkeys(ROADS, 'numLanes="2"'))
    siren = '<param key="has.bluelight.device" value="true"/>'
    types = routes_file(tmp_path, f'<vType id="ambulance" vClass="emergency">{siren}</vType>')

    def scene(api):
        for number in range(4):
            add(api, str(number), "WC CE", 189 - 7.6 * number, speed=0, lane=1, mode=31)
            api.vehicle.setLaneChangeMode(str(number), 0)
        add(api, "help", "WC CN", 160, speed=5, kind="ambulance")

        def queue_for_a_while():
            if "0" in api.vehicle.getIDList():
                api.vehicle.setSpeed("0", 0 if api.simulation.getTime() < 12 else -1)

        return queue_for_a_while

    runs = {policy: tmp_path / policy for policy in ("observe", "supervisor")}
    traces = [play(scene, 60, "-r", types, net=net, policy=p, out=out) for p, out in runs.items()]
    assert [len(load_run(out).collisions) for out in runs.values()] == [1, 0]
    assert traces[1].arrived == 5


def test_a_driver_is_not_trusted_to_follow_a_leader_that_has_turned_off(tmp_path):
    """SUMO lets it speed up as soon as the leader's rear has passed the stop line."""

    def scene(api):
        add(api, "leader", "WC CE", 187, speed=0, mode=31)
        add(api, "follower", "WC CN", 179, speed=0, mode=31)
        api.vehicle.setSpeed("leader", 0.3)

    net = built(tmp_path, ARMS, {r: f'priority="{1 + ("W" in r or "E" in r)}"' for r in ROADS})
    play(scene, 60, net=net, step=1, out=tmp_path / "run")
    summary = load_run(tmp_path / "run").summary
    assert summary["collisions"] == 0 and not summary["surprises"]
