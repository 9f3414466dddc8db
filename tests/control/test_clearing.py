"""Near people, a backup may drive on, and a driver's claim on a crossing counts."""

import libsumo
import pytest
from footpaths import corner, walker
from helpers import add, built, drive, note_stops, play, simulation

from sumo_intersafe import attach, load_run
from sumo_intersafe.control.model.records import Walk
from sumo_intersafe.rows import for_python, table_over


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


def walks_known(guard):
    walks = for_python(Walk, table_over(Walk, guard._session.pilot._people.walks().rows))
    return [walks[row] for row in range(len(walks))]


@pytest.mark.parametrize("is_full", [False, True], ids=["free exit", "full exit"])
def test_a_driver_whose_exit_is_full_leaves_the_crossing_open(tmp_path, is_full):
    with simulation(libsumo, corner(tmp_path), step=0.5) as api, attach(api) as guard:
        walker("CS", "CW", 1)(api)
        if is_full:
            add(api, "parked", "CE", 5, speed=0, lane=1)
            api.vehicle.setSpeed("parked", 0)
        drive(api, 1.5)
        add(api, "car", "WC CE", 50, speed=10, lane=1, mode=31)
        api.vehicle.setSpeed("car", 10)
        drive(api, 2)
        ahead = [walk for walk in walks_known(guard) if walk.next_to_it and walk.gives_way]
        assert [walk.is_open for walk in ahead] == [is_full]


def test_a_corner_without_a_kerb_is_foreseen_past_a_sidewalk_of_no_length(tmp_path):
    nodes = {"W": (-100, 0), "C": (0, 0), "D": (6, 0), "E": (100, 30), "S": (0, -100)}
    roads = [road for pair in ("WC", "CD", "DE", "SC", "DN") for road in (pair, pair[::-1])]
    options = "--sidewalks.guess", "--crossings.guess"
    net = built(tmp_path, nodes | {"N": (66, 60)}, dict.fromkeys(roads, ""), *options)
    with simulation(libsumo, net) as api, attach(api) as guard:
        api.person.add("walker", "SC", 85)
        api.person.appendWalkingStage("walker", ["SC", "CD", "DE"], 50)
        while api.person.getNextEdge("walker") != "CD":
            api.simulationStep()
        end_of_stub = api.lane.getShape("CD_0")[-1]
        later = {(one.strip_x, one.strip_y) for one in walks_known(guard) if not one.next_to_it}
        assert api.lane.getLength("CD_0") == pytest.approx(0.2) and later == {end_of_stub}
