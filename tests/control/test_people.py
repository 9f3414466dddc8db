"""No moving vehicle touches a person, and nobody waits for good."""

import pytest
from helpers import add, net_of, play, rebuilt, reckless_traffic, routes_file, write_flows

from sumo_intersafe import IntersafeError, load_run
from sumo_intersafe.control import controller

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
    monkeypatch.setattr(controller.Controller, "_take_in_people", lambda *_: None)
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
