"""No moving vehicle touches a person, and nobody waits for good."""

import pytest
from footpaths import corner, walker
from helpers import (
    add,
    net_of,
    note_stops,
    play,
    rebuilt,
    reckless_traffic,
    routes_file,
    write_flows,
)

from sumo_intersafe import IntersafeError, load_run
from sumo_intersafe.control.model.pedestrians import PedestrianModel

CROSSWALKS = net_of("crosswalks")
WALKERS = "".join(
    f'<personFlow id="{a}" end="60" period="9" departPos="230">'
    f'<walk from="{a}C" to="C{b}" arrivalPos="10"/></personFlow>'
    for a, b in ("SN", "WE", "NE")
)


def someone_steps_out(api):
    """The person gets to the middle of the car's lane as the car does."""
    add(api, "car", "WC CE", 160, lane=1)
    api.person.add("walker", "CS", 0)
    api.person.appendWalkingStage("walker", ["CS", "NC"], 200)
    api.person.setSpeed("walker", 1.0)


@pytest.mark.parametrize("step", [0.1, 1.0])
@pytest.mark.parametrize("junction", ["zebra", "traffic_light"])
def test_nobody_is_struck_and_everybody_arrives(tmp_path, junction, step):
    guessed = "--sidewalks.guess", "--crossings.guess"
    net = CROSSWALKS if junction == "zebra" else rebuilt(tmp_path, *guessed, junction=junction)
    routes, struck = write_flows(tmp_path, rate=0.03, extra=WALKERS), {}
    for policy in "observe", "supervisor":
        trace = play(
            reckless_traffic,
            260,
            "-r",
            routes,
            net=net,
            step=step,
            policy=policy,
            out=tmp_path / policy,
        )
        struck[policy] = load_run(tmp_path / policy).summary["people_struck"]
    assert struck["observe"] > 0 == struck["supervisor"]
    assert not trace.speeds[-1] and (trace.teleports, trace.impossible) == (0, 0)


def test_a_car_waits_before_the_crossing_and_the_encounter_is_measured(tmp_path, backend):
    def scene(api):
        someone_steps_out(api)
        return lambda: roads.update(
            api.vehicle.getRoadID(v)
            for v in api.vehicle.getIDList()
            if api.vehicle.getSpeed(v) < 0.1
        )

    roads = set()
    trace = play(scene, 30, api=backend, net=CROSSWALKS, out=tmp_path, audit=True)
    assert not trace.crashes and roads <= {"WC"}
    assert {override.cause for _, override in trace.overrides} == {"pedestrian"}
    (event,) = load_run(tmp_path).encounters.itertuples()
    assert (event.kind, event.vehicle_a, event.turn_a, event.turn_b) == (
        "pedestrian",
        "walker",
        "walk",
        "straight",
    )
    assert event.pet > 0 and event.angle == pytest.approx(90, abs=25)


def test_the_margin_holds_for_people_too(tmp_path):
    play(someone_steps_out, 30, net=CROSSWALKS, out=tmp_path, margin=2)
    assert load_run(tmp_path).encounters.pet.min() >= 2


def test_the_audit_notices_a_person_who_was_left_out(monkeypatch):
    monkeypatch.setattr(PedestrianModel, "take_in", lambda *_: None)
    with pytest.raises(IntersafeError, match="'car': its backup may strike a person"):
        play(someone_steps_out, 30, net=CROSSWALKS, audit=True)


def test_one_who_waits_at_a_red_light_holds_nobody_up(tmp_path):
    net = rebuilt(tmp_path, "--sidewalks.guess", "--crossings.guess", junction="traffic_light")
    person = '<person id="p" depart="0" departPos="1"><walk from="CS" to="NC"/></person>'

    def scene(api):
        links = api.trafficlight.getControlledLinks("C")
        api.trafficlight.setRedYellowGreenState(
            "C", "".join("G" if link[0][0][:2] == "WC" else "r" for link in links)
        )
        add(api, "car", "WC CE", 50, lane=1)

    trace = play(scene, 35, "-r", routes_file(tmp_path, person), net=net)
    assert trace.arrived == 1 and not trace.overrides


def right_turn(walk, start, net, **settings):
    """Return the roads on which an ordinary driver stands, who meets someone at the corner."""
    stands_on = set()

    def scene(api):
        walk(api)
        add(api, "car", "WC CS", start, lane=1, mode=31)
        api.vehicle.setSpeed("car", 10)
        return note_stops(api, stands_on)

    assert play(scene, 45, net=net, **settings).arrived == 1
    return stands_on


@pytest.mark.parametrize("position", [2, 4, 6])
def test_a_right_turn_waits_at_the_line_for_one_who_would_step_into_its_tail(tmp_path, position):
    walk = walker("CS", "CW", position)
    assert right_turn(walk, 20, corner(tmp_path), out=tmp_path / "run") == {"WC"}
    assert load_run(tmp_path / "run").collisions.empty


@pytest.mark.parametrize("position", [82, 86])
def test_an_ordinary_driver_does_not_stop_in_mid_turn_for_one_far_up_the_crossing(
    tmp_path, position
):
    """It is driven past in time. Under noise, no backup drives on, so it waits at the line."""
    walk, net = walker("SC", "WC", position), corner(tmp_path, lanes=2)
    assert right_turn(walk, 0, net, step=1) == set()
    assert right_turn(walk, 0, net, step=1, position_noise=0.01) == {"WC"}


def test_a_right_turn_passes_one_who_waits_on_the_kerb_at_a_red_light(tmp_path):
    def scene(api):
        links = api.trafficlight.getControlledLinks("C")
        api.trafficlight.setRedYellowGreenState(
            "C", "".join("G" if link[0][0] == "WC_1" else "r" for link in links)
        )
        walker("CS", "CW", 1)(api)
        add(api, "car", "WC CS", 0, lane=1, mode=31)

    trace = play(scene, 30, net=corner(tmp_path, "traffic_light"), out=tmp_path / "run")
    assert trace.arrived == 1 and not trace.overrides
    assert load_run(tmp_path / "run").collisions.empty


def test_one_who_waits_for_a_gap_is_not_passed_within_the_margin(tmp_path):
    def scene(api):
        walker("CS", "CW", 1)(api)
        add(api, "car", "WC CE", 0, lane=1, mode=31)

    net, pets = corner(tmp_path), []
    for margin in 0, 2:
        play(scene, 40, net=net, margin=margin, out=tmp_path / str(margin))
        pets.append(load_run(tmp_path / str(margin)).encounters.pet.min())
    assert pets[0] < 2 <= pets[1]


def test_the_end_of_another_phase_is_not_taken_for_a_green_light(tmp_path):
    """The crossing stays red through a short phase, so the car has time to get round."""

    def scene(api):
        lights = api.trafficlight
        links = lights.getControlledLinks("C")
        go = "".join("G" if link[0][0] == "WC_1" else "r" for link in links)
        phases = [lights.Phase(1, go)] * 14 + [lights.Phase(30, "G" * len(links))]
        lights.setProgramLogic("C", lights.Logic("own", 0, 0, phases))
        walker("CS", "CW", 1)(api)
        add(api, "car", "WC CS", 0, lane=1, mode=31)

    trace = play(scene, 20, net=corner(tmp_path, "traffic_light"))
    assert trace.arrived == 1 and not trace.overrides


def set_off_across(api, depths, walked, speed):
    """Put vehicles across the west crossing once someone has walked some way, and start "car".

    `depths` holds each one's lane and how far it is into the junction.
    """
    cars, people, places = api.vehicle, api.person, []
    for name, (lane, _) in depths.items():
        add(api, name, "WC CE", 20, speed=0, lane=lane)
        cars.setSpeed(name, 0)
        cars.setLaneChangeMode(name, 0)
    walker("WC", "CW", 80)(api)

    def each_step():
        if depths and "walker" in people.getIDList() and "_c" in people.getRoadID("walker"):
            places.append(people.getPosition("walker")[1])
            while depths and abs(places[-1] - places[0]) >= walked:
                name, (lane, depth) = depths.popitem()
                via = next(x[4] for x in api.lane.getLinks(f"WC_{lane}") if x[0][:2] == "CE")
                cars.moveTo(name, via, depth)
                cars.setSpeed("car", speed)

    return each_step


@pytest.mark.parametrize("options", [(), ("--lefthand",)], ids=["right", "left"])
def test_only_in_left_hand_traffic_do_people_walk_through_a_nose(tmp_path, options):
    net = corner(tmp_path, "priority", *options)
    trace = play(
        lambda api: set_off_across(api, {"car": (1, 2.0)}, 0, 0), 20, net=net, policy="observe"
    )
    assert bool(trace.crashes) == bool(options)


def test_a_vehicle_behind_a_person_hides_the_one_ahead(tmp_path):
    def scene(api):
        api.vehicletype.setLength("DEFAULT_VEHTYPE", 12)
        return set_off_across(api, {"car": (3, 3.5), "behind": (1, 4.5)}, 4.5, 4)

    net, struck = corner(tmp_path, lanes=3), []
    for policy in "observe", "supervisor":
        play(scene, 30, net=net, policy=policy, out=tmp_path / policy)
        struck.append(load_run(tmp_path / policy).summary["people_struck"])
    assert struck == [1, 0]


def test_the_queue_behind_a_right_turn_does_not_keep_the_person_waiting(tmp_path):
    """A driver who creeps up claims the crossing, and the turn waits until it has been crossed."""

    def scene(api):
        walker("CS", "CW", 4)(api)
        add(api, "car", "WC CS", 20, lane=1, mode=31)
        api.vehicle.setSpeed("car", 10)
        add(api, "behind", "WC CE", 0, speed=0, lane=1, mode=31)

    trace = play(scene, 45, net=corner(tmp_path))
    pairs = [(now["car"], now["behind"]) for now in trace.speeds[20:] if len(now) == 2]
    creeping = sum(car == 0 < behind < 1 for car, behind in pairs)
    assert any(car == 0 == behind for car, behind in pairs) and creeping < 10
    assert trace.arrived == 2


@pytest.mark.filterwarnings("error")
def test_one_who_has_stopped_before_a_crossing_is_not_expected_to_stop_at_the_sign_again(tmp_path):
    def scene(api):
        api.vehicletype.setAccel("DEFAULT_VEHTYPE", 1.1)
        api.vehicletype.setLength("DEFAULT_VEHTYPE", 12)
        api.vehicletype.setWidth("DEFAULT_VEHTYPE", 2.5)
        add(api, "lawful", "EC CW", 20, speed=5, lane=1, mode=31)
        add(api, "in the way", "NC CE", 85, speed=5, lane=1)
        api.vehicle.setStop("in the way", "CE", 8, 1, duration=20)

    net = corner(tmp_path, "allway_stop")
    trace = play(scene, 50, "--step-method.ballistic", net=net, step=0.5)
    assert "conflict" in {override.cause for _, override in trace.overrides}
    assert trace.arrived == 2 and not trace.crashes


def test_a_car_that_is_eased_past_someone_is_gone_before_they_set_off(tmp_path):
    def scene(api):
        walker("WC", "CW", 88)(api)
        add(api, "car", "WC CS", 80, speed=0, lane=1, mode=31)
        add(api, "oncoming", "EC CW", 60, speed=4, lane=1, mode=31)

    trace = play(scene, 40, net=corner(tmp_path), step=0.5)
    assert trace.arrived == 2 and not trace.crashes


@pytest.mark.parametrize("seconds", [3, 4])
def test_a_right_turn_does_not_set_off_just_as_someone_steps_out_before_it(tmp_path, seconds):
    stands_on = set()

    def scene(api):
        walker("CW", "WC", 2)(api)
        add(api, "car", "WC CS", 91.5, speed=0, lane=1)
        api.vehicle.setStop("car", "WC", 91.5, 1, duration=seconds)
        return note_stops(api, stands_on)

    assert play(scene, 30, net=corner(tmp_path), step=1).arrived == 1
    assert stands_on == {"WC"}
