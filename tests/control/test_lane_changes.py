"""Lane changes that are held up, and those that a stranded driver is helped with."""

import libsumo
import pytest
from helpers import (
    CROSSROADS,
    add,
    add_crossing_pair,
    built,
    play,
    rebuilt,
    reckless_traffic,
    routes_file,
    simulation,
)

import sumo_intersafe
from sumo_intersafe.control.model.messages import Decision
from sumo_intersafe.geometry.network import read_network
from sumo_intersafe.geometry.paths import Path, paths_beside
from sumo_intersafe.simulation.acting.actuator import FOR_THE_ROUTE


def stranded(api, beside=233, short_by=0.1):
    """A driver at the end of the wrong lane, beside a car that SUMO finds too close."""
    add(api, "stranded", "WC CN", api.lane.getLength("WC_0") - short_by, speed=0)
    add(api, "parked", "WC CE", beside, speed=0, lane=1)
    add(api, "other", "SC CN", 239, speed=0)
    for name in ("parked", "other"):
        api.vehicle.setSpeed(name, 0)
        api.vehicle.setLaneChangeMode(name, 0)


def test_plain_sumo_leaves_it_there():
    assert play(stranded, 60, policy="observe").arrived == 0


@pytest.mark.parametrize(
    "options",
    [(), ("--lateral-resolution", 0.8), ("--lanechange.duration", 2)],
    ids=["lanes", "sublanes", "timed"],
)
def test_it_is_sent_over(options):
    trace = play(stranded, 70, *options)
    assert trace.arrived == 1 and not trace.crashes


def test_it_is_sent_over_from_the_very_end_of_its_lane_too():
    trace = play(lambda api: stranded(api, short_by=0), 70, "--lateral-resolution", 0.8, step=0.5)
    assert trace.arrived == 1 and not trace.crashes


def test_it_is_not_sent_into_a_car():
    trace = play(lambda api: stranded(api, beside=237), 60)
    assert trace.arrived == 0 and not trace.crashes


@pytest.mark.parametrize(
    "command",
    [
        lambda vehicle: vehicle.setLaneChangeMode("stranded", 0),
        lambda vehicle: vehicle.changeLane("stranded", 0, 100),
    ],
    ids=["changes forbidden", "lane ordered"],
)
def test_the_users_word_keeps_it_on_its_lane(command):
    def scene(api):
        stranded(api)
        command(api.vehicle)

    assert play(scene, 60).arrived == 0


def test_a_lock_is_whole_as_a_driver_enters_an_edge(tmp_path):
    """SUMO then chooses the best lanes anew, and may move a driver who was content before."""
    nodes = {"W": (-150, 0), "C": (0, 0), "E": (500, 0), "F": (600, 0)}
    nodes |= {"S": (0, -150), "N": (0, 150)}
    net = built(tmp_path, nodes, dict.fromkeys(["WC", "CE", "EF", "SC", "CN"], 'numLanes="2"'))
    flows = "".join(
        f'<flow id="{a}{b}" from="{a}" to="{b}" period="exp(0.25)" departLane="random"/>'
        for a, b in [("WC", "EF"), ("SC", "EF"), ("SC", "CN")]
    )
    routes, inside, entering = routes_file(tmp_path, flows), [], []
    with simulation(libsumo, net, "-r", routes), sumo_intersafe.attach(libsumo) as guard:
        lanes, make_reckless = guard._session.pilot.lanes, reckless_traffic(libsumo)
        for _ in range(1200):
            roads = {name: libsumo.vehicle.getRoadID(name) for name in libsumo.vehicle.getIDList()}
            libsumo.simulationStep()
            make_reckless()
            for one, bits in lanes.locked.items():  # as they stood during this step
                if roads[one.name].startswith(":C"):
                    enters = libsumo.vehicle.getRoadID(one.name) == "CE"
                    (entering if enters else inside).append(bits & FOR_THE_ROUTE)
    assert any(inside) and entering and not any(entering)


@pytest.mark.parametrize(
    ("end", "stays"),
    [
        ('to="CE">', True),
        ('to="CE" arrivalLane="0">', False),
        ('to="EF"><stop lane="CE_0" endPos="50" duration="1"/>', False),
    ],
    ids=["no cause", "arrival lane", "stop"],
)
def test_a_lock_is_whole_if_a_driver_heads_for_the_kerb_right_after_a_turn(tmp_path, end, stays):
    """SUMO's best lanes ask for that change only as the driver leaves the junction."""
    nodes = {"W": (-150, 0), "C": (0, 0), "E": (100, 0), "N": (0, 150), "F": (100, 100)}
    net = built(tmp_path, nodes, dict.fromkeys(["WC", "CE", "EF", "NC", "CW"], 'numLanes="2"'))
    trip = f'<trip id="a" depart="0" departLane="best" from="NC" {end}</trip>'
    routes = routes_file(tmp_path, trip)
    with simulation(libsumo, net, "-r", routes), sumo_intersafe.attach(libsumo) as guard:
        libsumo.simulationStep()
        while libsumo.vehicle.getLaneID("a") != ":C_5_0":
            libsumo.simulationStep()
        pilot = guard._session.pilot
        pilot.lanes.apply([vehicle := pilot.fleet.get("a")], {})
        assert bool(pilot.lanes.locked[vehicle] & FOR_THE_ROUTE) == stays


def kinked(tmp_path, right_lane_to="CE"):
    """The left lane turns left at a kink, where SUMO loses sight of a tail."""
    nodes = {
        "W": (-100, 0),
        "C": (0, 0, "unregulated"),
        "E": (100, 0),
        "N": (0, 100),
        "S": (0, -100),
    }
    links = tmp_path / "kink.con.xml"
    links.write_text(
        f'<connections><connection from="WC" to="{right_lane_to}" fromLane="0" toLane="0"/>'
        '<connection from="WC" to="CE" fromLane="1" toLane="1"/>'
        '<connection from="WC" to="CN" fromLane="1" toLane="1" shape="-4,-1.6 1.6,4"/>'
        "</connections>"
    )
    roads = dict.fromkeys(["WC", "CE", "CN", right_lane_to], 'numLanes="2"')
    return built(tmp_path, nodes, roads, "-x", links)


def test_nobody_changes_lane_into_a_tail_that_has_just_left_it_at_a_kink(tmp_path):
    def scene(api):
        end = api.lane.getLength("WC_0") - 0.1
        add(api, "turning", "WC CN", end, speed=0, lane=1)
        add(api, "changing", "WC CE", end, speed=0)
        api.vehicle.setSpeed("turning", 3)
        api.vehicle.setSpeed("changing", 0)
        api.vehicle.changeLane("changing", 1, 30)
        return lambda: lanes.append(api.vehicle.getLaneID("changing"))

    lanes = []
    play(scene, 10, net=kinked(tmp_path), out=tmp_path / "run")
    assert lanes[-1] == "WC_1" and sumo_intersafe.load_run(tmp_path / "run").collisions.empty


@pytest.mark.parametrize("radio", [{"latency": 0.1}, {"latency": 0.5, "packet_loss": 0.3}])
def test_over_a_radio_a_change_for_the_route_waits_for_that_tail_too(tmp_path, radio):
    def scene(api):
        end = api.lane.getLength("WC_0") - 0.1
        add(api, "turning", "WC CN", end, speed=0, lane=1)
        add(api, "changing", "WC CE", end, speed=0)
        add(api, "queuing", "WC CS", end - 8, speed=0)
        api.vehicle.setSpeed("turning", 3)
        api.vehicle.setLaneChangeMode("queuing", 0)

    trace = play(scene, 60, net=kinked(tmp_path, "CS"), out=tmp_path / "run", **radio)
    assert trace.arrived == 3 and sumo_intersafe.load_run(tmp_path / "run").collisions.empty


@pytest.mark.parametrize("lane", [0, 1], ids=["at the kerb", "beside a sidewalk"])
def test_one_who_sticks_out_is_sent_back_in_before_an_exit_without_room(lane, tmp_path):
    """SUMO would stop it at the end of the junction."""
    offsets, net = [], rebuilt(tmp_path, "--sidewalks.guess", bool(lane))

    def scene(api):
        cars = api.vehicle
        add(api, "wide", "WC CE", api.lane.getLength("WC_0") - 5, speed=3, lane=lane)
        add(api, "other", "NC CS", api.lane.getLength("NC_0") - 3, speed=0, lane=lane)
        cars.setSpeed("wide", 3)
        cars.setSpeed("other", 0)

        def each_step():
            if cars.getRoadID("wide").startswith(":"):
                if not offsets:
                    cars.setLateralLanePosition("wide", -1.3)
                offsets.append(cars.getLateralLanePosition("wide"))

        return each_step

    trace = play(scene, 14, "--lateral-resolution", 0.8, net=net)
    assert offsets[0] == -1.3 and offsets[-1] >= -0.7 and min(trace.of("wide")) > 2
    assert ("wide", "stranded") in {(name, one.cause) for name, one in trace.overrides}


def test_a_lock_halts_a_move_sideways_between_action_steps(tmp_path):
    types = routes_file(
        tmp_path, '<vType id="slow" actionStepLength="1" lcMaxSpeedLatStanding="1"/>'
    )
    options = "-r", types, "--lateral-resolution", 0.8
    with simulation(libsumo, CROSSROADS, *options), sumo_intersafe.attach(libsumo) as guard:
        cars, pilot = libsumo.vehicle, guard._session.pilot
        add(libsumo, "car", "WC CN", 200, speed=5, mode=31, kind="slow")
        while cars.getLateralLanePosition("car") < 0.3 or pilot.fleet.acts_next(
            pilot.fleet.get("car")
        ):
            libsumo.simulationStep()
        before = cars.getLateralLanePosition("car")
        pilot.step = lambda: pilot.lanes.apply([pilot.fleet.get("car")], {}) or Decision()
        for _ in range(15):
            libsumo.simulationStep()
        assert cars.getLateralLanePosition("car") == pytest.approx(before, abs=0.01)


def test_a_heading_that_is_not_a_number_does_not_end_the_run(monkeypatch, tmp_path):
    """SUMO can give one for a step, after a bicycle has moved sideways by its own length."""
    monkeypatch.setattr(libsumo.vehicle, "getAngle", lambda _: float("nan"))
    trace = play(add_crossing_pair, 30, "--lateral-resolution", 0.8, out=tmp_path)
    assert trace.arrived == 2 and not trace.crashes
    (encounter,) = sumo_intersafe.load_run(tmp_path).encounters.itertuples()
    assert encounter.pet > 0 and encounter.angle == pytest.approx(90, abs=1)


def test_a_lane_beside_is_known_for_a_dead_end_before_a_driver_changes_to_it(tmp_path):
    nodes = {"W": (-120, 0), "C": (0, 0), "E": (100, 0), "S": (0, -100)}
    roads = dict.fromkeys(["WC", "CE"], 'numLanes="3"') | {"CS": ""}
    edges = read_network(built(tmp_path, nodes, roads)).edges
    offsets = {}
    for lane in edges["WC"][1:]:
        path = Path((lane,), 0, True, -lane.index, obstacle="CS")
        offsets |= {
            beside.lane.index: beside.best_lane_offset
            for _, beside in paths_beside(path, edges, 9, 1)
        }
    assert offsets == {0: 0, 1: -1, 2: -2}


@pytest.mark.parametrize("is_free", [True, False])
def test_inside_a_junction_leave_for_one_side_needs_the_other_to_be_safe(tmp_path, is_free):
    """A car stands with its nose on the right one of three lanes that lead across."""
    nodes = {"W": (-150, 0), "C": (0, 0), "E": (150, 0), "N": (0, 150), "S": (0, -150)}
    roads = dict.fromkeys(["NC", "CS", "SC", "CN"], 'numLanes="3"')
    roads |= dict.fromkeys(["WC", "CE"], 'numLanes="3" priority="2"')
    cars = libsumo.vehicle
    with (
        simulation(libsumo, built(tmp_path, nodes, roads)),
        sumo_intersafe.attach(libsumo) as guard,
    ):
        add(libsumo, "car", "WC CE", 100, speed=13, lane=1)
        add(libsumo, "nose", "SC CN", 130, speed=0, lane=2)
        for name, speed in ("car", 13), ("nose", 0):
            cars.setSpeed(name, speed)
            cars.setLaneChangeMode(name, 0)
        libsumo.simulationStep()
        cars.moveTo("nose", libsumo.lane.getLinks("SC_2")[0][4], 1.0 if is_free else 6.0)
        while cars.getRoadID("car") == "WC":
            libsumo.simulationStep()
        cars.changeLane("car", 2, 5)
        for _ in range(5):
            libsumo.simulationStep()
        locked = {one.name for one in guard._session.pilot.lanes.locked}
    assert ("car" not in locked) == is_free
