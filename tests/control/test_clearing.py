"""Near people, a backup may drive on, and a driver's claim on a crossing counts."""

import libsumo
import pytest
from footpaths import corner, walker
from helpers import add, drive, note_stops, play, simulation

from sumo_intersafe import load_run


def at_the_kerb(mode, start):
    """Someone gets to the near end of the west crossing as a car comes to turn right over it."""

    def scene(api):
        walker("CS", "CW", 1)(api)
        add(api, "car", "WC CS", start, lane=1, mode=mode)

    return scene


@pytest.mark.parametrize("mode", [31, 39], ids=["ordinary", "reckless"])
@pytest.mark.parametrize("start", [10, 20, 30])
def test_in_long_steps_a_right_turn_is_driven_past_someone_who_waits(tmp_path, mode, start):
    trace = play(
        at_the_kerb(mode, start), 30, net=corner(tmp_path), step=1, audit=True, out=tmp_path / "run"
    )
    assert trace.arrived == 1 and min(trace.of("car")) > 1
    assert {override.cause for _, override in trace.overrides} == {"pedestrian"}
    assert not trace.impossible and load_run(tmp_path / "run").collisions.empty


@pytest.mark.parametrize("settings", [{"step": 0.1}, {"step": 1, "margin": 1}], ids=str)
def test_it_waits_at_the_line_if_they_could_step_into_its_tail(tmp_path, settings):
    stands_on = set()

    def scene(api):
        at_the_kerb(31, 50)(api)
        return note_stops(api, stands_on)

    trace = play(scene, 40, net=corner(tmp_path), out=tmp_path / "run", **settings)
    assert trace.arrived == 1 and stands_on <= {"WC"} and min(trace.of("car")) < 2
    assert load_run(tmp_path / "run").collisions.empty


def test_a_car_is_not_driven_faster_than_the_user_asks(tmp_path):
    def scene(api):
        at_the_kerb(31, 70)(api)
        api.vehicle.setSpeed("car", 4)

    trace = play(scene, 60, net=corner(tmp_path), step=1)
    assert trace.arrived == 1 and max(trace.of("car")[4:]) == 4 and not trace.crashes


def test_a_car_stops_at_its_sign_before_it_is_driven_on(tmp_path):
    stands_on = set()

    def scene(api):
        at_the_kerb(31, 20)(api)
        return note_stops(api, stands_on, below=0.1)

    trace = play(scene, 40, net=corner(tmp_path, "allway_stop"), step=1)
    assert trace.arrived == 1 and stands_on == {"WC"} and not trace.crashes


@pytest.mark.parametrize(("route", "waits"), [("WC CE", True), ("SC CW", False)])
def test_sumo_shows_a_claim_as_a_closed_link_and_a_turn_claims_no_exit(tmp_path, route, waits):
    def is_closed(api):
        areas = [lane for lane in api.lane.getIDList() if "_w" in lane]
        links = (link for lane in areas for link in api.lane.getLinks(lane))
        return any(not link[2] for link in links if link[0] == f"{crossing}_0")

    with simulation(libsumo, corner(tmp_path), step=0.5) as api:
        walker("CS", "CW", 1)(api)
        drive(api, 1.5)
        add(api, "car", route, 50, speed=10, lane=1, mode=31)
        api.vehicle.setSpeed("car", 10)
        crossing = api.person.getNextEdge("walker")
        drive(api, 4)
        assert "_c" in crossing and api.vehicle.getRoadID("car") == route[:2]
        assert is_closed(api) == waits == (api.person.getRoadID("walker") != crossing)
