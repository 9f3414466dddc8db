"""Each contact counts once, and one that comes from the drawing counts as a flaw."""

import re

import libsumo
import pytest
from helpers import CROSSROADS, add, add_crossing_pair, built, intersafe, play, routes_file
from waiting_points import NODES, ROADS, turner_and_oncoming, with_waiting_point

from sumo_intersafe import attach, load_run
from sumo_intersafe.analysis.report import write_report
from sumo_intersafe.simulation.running.programs import program


def observed(folder, scene, *options, seconds=20, **settings):
    play(scene, seconds, *options, policy="observe", out=folder / "run", overwrite=True, **settings)
    return load_run(folder / "run")


def test_a_crash_that_ends_in_a_teleport_is_no_near_miss_too(tmp_path):
    options = "--step-length", "0.1", "--collision.check-junctions", "--no-warnings"
    libsumo.start([program("sumo"), "-n", str(CROSSROADS), "--default.speeddev", "0", *options])
    libsumo.vehicletype.setImperfection("DEFAULT_VEHTYPE", 0)
    with attach(libsumo, policy="observe", out=tmp_path):
        add_crossing_pair(libsumo)
        libsumo.simulationStep(15)
    libsumo.close()
    summary = load_run(tmp_path).summary
    counts = [summary[key] for key in ("collisions", "near_misses", "serious_near_misses")]
    assert summary["teleports"] and counts == [1, 0, 0]
    assert "(blue) collides with the car" in write_report([tmp_path]).read_text()


def test_two_who_crash_again_later_have_two_collisions(tmp_path):
    """Their roads cross at A and again at B, after equal distances."""
    nodes = {"P": (-100, 100), "Q": (-100, -100), "A": (0, 0, "unregulated"), "R": (100, 100)}
    nodes |= {"S": (100, -100), "B": (200, 0, "unregulated"), "T": (300, 100), "U": (300, -100)}
    ways = {"a": "PA AS SB BT", "b": "QA AR RB BU"}
    net = built(
        tmp_path, nodes, dict.fromkeys(" ".join(ways.values()).split(), 'spreadType="center"')
    )

    def scene(api):
        for name, way in ways.items():
            add(api, name, way, 50)

    run = observed(tmp_path, scene, seconds=50, net=net)
    assert run.collisions.junction.tolist() == ["A", "B"] and run.summary["collisions"] == 2


def test_a_crash_between_two_steps_on_a_bend_is_found(tmp_path):
    net, times = built(tmp_path, NODES, ROADS), []

    def scene(api):
        for name, way, position, speed in ("a", "SC CW", 141, 8), ("b", "WC CE", 106, 13):
            add(api, name, way, position, speed, mode=32)
            api.vehicle.setSpeed(name, speed)

    for step in 0.1, 1.0:
        run = observed(tmp_path, scene, net=net, step=step)
        assert run.encounters.severity.tolist() == ["collision"]
        times.append(run.collisions.time.item() - step)
    assert (
        times[1] == pytest.approx(times[0], abs=0.15) and run.collisions.seen_by.item() == "overlap"
    )


def test_a_misplaced_waiting_point_is_one_flaw_and_its_remedy_works(tmp_path):
    net, routes = with_waiting_point(tmp_path, 5.8), turner_and_oncoming(tmp_path, 1.8)
    run = observed(tmp_path, lambda api: None, "-r", routes, seconds=45, net=net)
    (flaw,) = run.flaws.itertuples()
    assert (flaw.junction, flaw.waiting, flaw.passing) == ("C", "WC_0>CN_0", "EC_0>CW_0")
    assert flaw.contacts > 5 and 0 < flaw.overlap < 0.2 and run.summary["network_flaws"] == 1
    assert run.collisions.empty and (run.encounters.severity == "flaw").sum() == flaw.contacts
    assert flaw.remedy in intersafe("conflicts", net)
    assert "Flaws of the network</h2>" in write_report([run.folder]).read_text()
    net = with_waiting_point(tmp_path, re.search(r'contPos="(.*)"', flaw.remedy)[1])
    mended = observed(tmp_path, lambda api: None, "-r", routes, seconds=45, net=net)
    assert mended.flaws.empty and mended.collisions.empty
    assert "flaw" not in intersafe("conflicts", net)


def test_a_deep_overlap_with_a_waiting_vehicle_is_a_collision(tmp_path):
    net, routes = with_waiting_point(tmp_path, 7.5), turner_and_oncoming(tmp_path, 1.8)
    run = observed(tmp_path, lambda api: None, "-r", routes, seconds=45, net=net)
    assert run.flaws.empty and len(run.collisions) > 0


def queue_at_red(folder, seconds):
    net = built(folder, NODES | {"C": (0, 0, "traffic_light")}, ROADS)
    routes = routes_file(
        folder,
        '<vType id="c" minGap="0.9" sigma="0"/>'
        '<flow id="v" type="c" from="WC" to="CE" number="5" period="6" departSpeed="max"/>',
    )

    def scene(api):
        lights = api.trafficlight
        lights.setRedYellowGreenState("C", "r" * 12)
        return lambda: (
            api.simulation.getTime() == 55 and lights.setRedYellowGreenState("C", "G" * 12)
        )

    return observed(folder, scene, "-r", routes, seconds=seconds, net=net)


def test_joining_a_queue_is_not_serious_and_counts_if_the_run_ends_there(tmp_path):
    long, short = (queue_at_red(tmp_path, seconds) for seconds in (90, 54))
    assert long.encounters.ttc.max() < 1.5 and set(long.encounters.severity) == {"slight"}
    assert len(short.encounters) == 4 and short.entries.empty and short.complete
    assert short.encounters.ttc.tolist() == pytest.approx(long.encounters.ttc.tolist(), abs=0.01)
    assert set(short.encounters.turn_b) == {"unknown"}


def test_an_emergency_stop_behind_a_queue_is_serious(tmp_path):
    def scene(api):
        add(api, "a", "WC CE", 235, speed=0)
        add(api, "b", "WC CE", 150, mode=0)
        cars = api.vehicle
        cars.setSpeed("a", 0)
        cars.setLaneChangeMode("b", 0)
        return lambda: cars.setSpeed(
            "b", 13 if cars.getLanePosition("b") < 217 else max(cars.getSpeed("b") - 0.8, 0)
        )

    run = observed(tmp_path, scene, seconds=10)
    assert run.encounters[["kind", "severity"]].values.tolist() == [["following", "serious"]]
