import math
import xml.etree.ElementTree as ET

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
    write_flows,
)

from sumo_intersafe import load_run

SPEED = 13.89


def observed(folder, scene, *options, seconds=15, **settings):
    play(scene, seconds, *options, policy="observe", out=folder, **settings)
    return load_run(folder)


@pytest.mark.parametrize("step", [0.1, 0.5])
@pytest.mark.parametrize("lead", [-9.0, -20.3, 12.7])
def test_a_right_angle_crossing_matches_the_analytic_values(tmp_path, lead, step):
    run = observed(tmp_path, lambda api: add_crossing_pair(api, lead), step=step)
    (event,) = run.encounters.itertuples()
    gap = abs(lead) - 5 - 1.8
    assert (event.kind, event.vehicle_a) == ("crossing", "a" if lead < 0 else "b")
    assert event.pet == pytest.approx(gap / SPEED, abs=0.005)
    assert event.distance == pytest.approx(gap / math.sqrt(2), abs=0.02)
    assert event.delta_v == pytest.approx(SPEED / math.sqrt(2), abs=0.01)
    assert math.isnan(event.ttc) and event.near_miss and not event.overridden


def braking_at(api, name, position, speed):
    def each_step():
        if name in api.vehicle.getIDList() and api.vehicle.getLanePosition(name) > position:
            if not seen:
                seen.append({n: api.vehicle.getLanePosition(n) for n in api.vehicle.getIDList()})
            api.vehicle.setSpeed(name, speed)

    seen = []
    return each_step, seen


def test_ttc_and_drac_of_a_crossing_match_the_analytic_values(tmp_path):
    def scene(api):
        add_crossing_pair(api, lead=-1)
        return each_step

    each_step, seen = braking_at(libsumo, "b", 220, 5)
    (event,) = observed(tmp_path, scene, seconds=20).encounters.itertuples()
    # It is on a collision course for two more steps while it brakes.
    distance = 239.6 + 5.6 - 0.9 - seen[0]["b"]
    cleared = (239.6 + 15.2 + 0.9 + 5 - seen[0]["a"]) / SPEED
    assert distance / SPEED - 0.35 < event.ttc <= distance / SPEED + 0.002
    assert event.drac == pytest.approx(2 * (SPEED - distance / cleared) / cleared, abs=0.1)


def test_ttc_and_drac_of_following_match_the_analytic_values(tmp_path):
    def scene(api):
        add(api, "a", "WC CE", 215, speed=4)
        add(api, "b", "WC CE", 150, speed=12, mode=32)
        for name, speed in ("a", 4), ("b", 12):
            api.vehicle.setSpeed(name, speed)
            api.vehicle.setLaneChangeMode(name, 0)
        return each_step

    each_step, seen = braking_at(libsumo, "b", 220, 4)
    (event,) = observed(tmp_path, scene, seconds=25).encounters.itertuples()
    gap = seen[0]["a"] - 5 - seen[0]["b"]
    assert event.kind == "following"
    assert (event.ttc, event.drac) == pytest.approx((gap / 8, 64 / (2 * gap)), abs=0.01)
    assert (event.pet, event.distance) == pytest.approx((gap / 4, gap), abs=0.01)


def test_pet_matches_the_ssm_device_within_one_step(tmp_path):
    flows = "".join(
        f'<flow id="{a}" from="{a}C" to="C{b}" period="exp(0.15)" end="200" '
        'type="t" departLane="random"/>'
        for a, b in ("WE", "SN", "NS")
    )
    keeps_lane = '<vType id="t" lcKeepRight="0" lcSpeedGain="0"/>'
    (tmp_path / "r.xml").write_text(f"<routes>{keeps_lane}{flows}</routes>")
    ssm = ["--device.ssm.probability", 1, "--device.ssm.measures", "PET", "--device.ssm.file"]
    options = ["-r", tmp_path / "r.xml", *ssm, tmp_path / "ssm.xml", "--device.ssm.thresholds", 4]
    run = observed(tmp_path / "run", lambda api: None, *options, seconds=260)
    ours = {frozenset((e.vehicle_a, e.vehicle_b)): e.pet for e in run.encounters.itertuples()}
    theirs = {
        frozenset((conflict.get("ego"), conflict.get("foe"))): float(
            conflict.find("PET").get("value")
        )
        for conflict in ET.parse(tmp_path / "ssm.xml").iter("conflict")
    }
    assert len(theirs) > 15
    assert {pair: ours.get(pair) for pair in theirs} == pytest.approx(theirs, abs=0.1)


def test_a_crash_counts_once_and_says_who_saw_it(tmp_path):
    run = observed(tmp_path / "run", add_crossing_pair)
    assert run.collisions[["junction", "seen_by"]].values.tolist() == [["C", "both"]]
    assert run.encounters[["pet", "ttc", "distance", "near_miss"]].values.tolist() == [[0, 0, 0, 0]]
    blind = observed(
        tmp_path / "blind", add_crossing_pair, net=rebuilt(tmp_path, junction="unregulated")
    )
    assert blind.collisions.seen_by.tolist() == ["overlap"]


def test_trips_match_sumos_own_with_unfinished_and_undeparted_ones(tmp_path):
    info = ["--tripinfo-output", tmp_path / "t.xml", "--tripinfo-output.write-undeparted"]
    routes = write_flows(tmp_path, rate=0.5, end=90)
    run = observed(
        tmp_path / "run", lambda api: None, "-r", routes, *info, seconds=90, net=CROSSROADS
    )
    theirs = {
        trip.get("id"): float(trip.get("timeLoss")) + float(trip.get("departDelay"))
        for trip in ET.parse(tmp_path / "t.xml").iter("tripinfo")
    }
    assert set(run.trips.status) == {"arrived", "unfinished", "undeparted"}
    assert dict(zip(run.trips.vehicle, run.trips.delay, strict=True)) == pytest.approx(
        theirs, abs=0.11
    )


def test_an_override_is_one_episode_with_its_reason(tmp_path):
    trace = play(add_crossing_pair, out=tmp_path)
    run = load_run(tmp_path)
    (episode,) = run.overrides[run.overrides.action == "brake"].itertuples()
    steps = [override for name, override in trace.overrides if name == episode.vehicle]
    assert episode.duration == pytest.approx(0.1 * len(steps))
    assert {episode.vehicle, episode.other} == {"a", "b"}
    assert (episode.cause, episode.area) == ("conflict", "SC_0>CN_0 x WC_0>CE_0")
    assert episode.speed_allowed < episode.speed_wanted
    assert run.encounters.overridden.all()
    assert run.steps.overridden.sum() == len(trace.overrides) and run.steps.solver_calls.sum() > 0


def test_a_queue_on_a_road_that_is_drawn_too_short_is_no_collision(tmp_path):
    nodes = {"C": (0, 0, "traffic_light"), "S": (0, -50), "N": (0, 50), "W": (-50, 0), "E": (50, 0)}
    net = built(tmp_path, nodes, dict.fromkeys(["SC", "CN", "WC", "CE"], 'length="100"'))

    def scene(api):
        api.trafficlight.setPhase("C", 2)
        for number in range(4):
            add(api, str(number), "SC CN", 70 - 20 * number, 0, mode=31)

    run = observed(tmp_path / "run", scene, seconds=70, net=net)
    assert len(run.entries) == 4 and run.collisions.empty


def test_a_trip_has_its_hardest_braking(tmp_path):
    def scene(api):
        add(api, "a", "WC CE", 150, mode=0)
        api.vehicle.setSpeed("a", SPEED)
        return lambda: api.simulation.getTime() == 2 and api.vehicle.setSpeed("a", SPEED - 0.7)

    run = observed(tmp_path, scene)
    assert run.trips.hardest_braking.item() == pytest.approx(7, abs=0.01)
    assert run.summary["hard_brakings"] == 1


def test_serious_near_misses_tell_reckless_traffic_from_lawful(tmp_path):
    routes = write_flows(tmp_path, rate=0.055, end=200)
    lawful, reckless = (
        observed(tmp_path / str(n), scene, "-r", routes, seconds=220).summary["serious_near_misses"]
        for n, scene in enumerate((lambda api: None, reckless_traffic))
    )
    assert reckless >= 3 * max(lawful, 1)
