"""What a loop can ask: why an override was made, which speeds are safe, and who met whom."""

import random

import libsumo
import pytest
import traci
from helpers import CROSSROADS, add, add_crossing_pair, drive, simulation, write_flows

from sumo_intersafe import IntersafeError, attach, load_run


def test_an_override_explains_itself(tmp_path):
    with simulation() as api, attach(api, out=tmp_path, equipped=["b"]) as guard:
        add_crossing_pair(api)
        while not guard.overrides:
            assert guard.explain("b") is None
            api.simulationStep()
        why, position = (
            guard.explain("b"),
            api.vehicle.getLanePosition("b") - api.vehicle.getSpeed("b") / 10,
        )
        drive(api, 10)
    assert (why.foe, why.order, why.backup) == ("a", ("a", "b"), "brake")
    assert why.other_order == "a takes no commands"
    # The side of a's way is 4.7 m past b's stop line.
    assert why.room == pytest.approx(239.6 + 4.7 - position, abs=0.4)
    assert str(why).startswith("b was slowed to") and "because of a" in str(why)
    episode = load_run(tmp_path).overrides.iloc[0]
    assert episode.distance_to_conflict == pytest.approx(why.room)
    assert episode.time_to_conflict == pytest.approx(why.room / 13.89)
    assert episode.peak_braking == pytest.approx(4.5, abs=0.01) and episode.peak_jerk > 20


@pytest.mark.parametrize("recorded", [False, True])
def test_encounters_are_reported_once_inside_the_loop(tmp_path, recorded):
    met, routes = [], write_flows(tmp_path, end=30)
    with (
        simulation(libsumo, CROSSROADS, "-r", routes) as api,
        attach(api, out=tmp_path / "r" if recorded else None) as guard,
    ):
        drive(api, 100, each_step=lambda: met.extend(guard.encounters))
    with simulation(libsumo, CROSSROADS, "-r", routes) as api, attach(api, out=tmp_path / "all"):
        drive(api, 100)
    whole = load_run(tmp_path / "all").encounters
    assert len(met) > 10 and met[0]._fields == tuple(whole.columns)
    assert [(one.vehicle_a, one.vehicle_b, one.near_miss) for one in met] == list(
        zip(whole.vehicle_a, whole.vehicle_b, whole.near_miss, strict=True)
    )


@pytest.mark.parametrize("api", [libsumo, traci], ids=["libsumo", "traci"])
def test_safe_speeds_are_the_full_range_until_something_threatens(api):
    with simulation(api), attach(api, equipped=["b"]) as guard:
        add_crossing_pair(api)
        ranges = []
        for _ in range(70):
            api.simulationStep()
            ranges.append(guard.safe_speeds("b"))
            api.vehicle.setSpeed("b", min(ranges[-1][1], 13.89))
            assert not guard.overrides
        assert ranges[0] == (0, api.vehicle.getMaxSpeed("b")) and min(ranges)[1] < 10
        with pytest.raises(IntersafeError, match="no vehicle 'c'"):
            guard.safe_speeds("c")


@pytest.mark.parametrize(("mode", "step"), [(39, 0.1), (31, 0.1), (38, 0.5), (32, 0.1)])
def test_a_wish_inside_the_safe_speeds_is_not_overridden(tmp_path, mode, step):
    draw, narrowed, changed = random.Random(1), 0, []
    routes = write_flows(tmp_path, rate=0.05, end=60)
    with simulation(libsumo, CROSSROADS, "-r", routes, step=step) as api, attach(api) as guard:
        cars = api.vehicle
        while api.simulation.getTime() < 90:
            for name in api.simulation.getDepartedIDList():
                cars.setSpeedMode(name, mode)
            ranges = {name: guard.safe_speeds(name) for name in cars.getIDList()}
            for name, (low, high) in ranges.items():
                wish = min(cars.getSpeed(name) + step * draw.choice([2, 2, 2, -3]), 14)
                cars.setSpeed(name, min(max(wish, low), high))
                narrowed += not low <= max(wish, 0) <= high
            api.simulationStep()
            changed += [
                (name, one, ranges[name])
                for name, one in guard.overrides.items()
                if one.action in ("brake", "accelerate") and ranges[name][0] < ranges[name][1]
            ]
            assert not api.simulation.getCollisions()
    assert changed == [] and (narrowed > 10 or mode == 31)


def test_asking_for_safe_speeds_keeps_an_explanation():
    with simulation() as api, attach(api) as guard:
        add(api, "a", "WC CE", 159.6)
        add(api, "b", "SC CN", 150)
        while not guard.overrides:
            api.simulationStep()
        name = next(iter(guard.overrides))
        guard.safe_speeds(name)
        assert guard.explain(name).foe == guard.overrides[name].other
