"""Latency and lost messages can cost time, and never a collision."""

import libsumo
import numpy as np
import pytest
from helpers import (
    CROSSROADS,
    add,
    add_crossing_pair,
    built,
    crossroads_with_people,
    drive,
    simulation,
    write_flows,
)
from hostile import Hostile, Scripted
from kinematic import CLOCKS, Kinematic, play

from sumo_intersafe import IntersafeError, attach, load_run
from sumo_intersafe.control.model.records import SWAP
from sumo_intersafe.policies import Proposal
from sumo_intersafe.recording.collisions import STRIKE_MPS
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.radio.losses import DOWN, UP, Losses

RADIOS = [(0.1, 0.1, 0), (0.5, 0.3, 0), (1, 0, 0), (0, 0.5, 2), (0.3, 0.2, 5)]


def radio(number):
    return dict(zip(("latency", "packet_loss", "loss_burst"), RADIOS[number % 5], strict=True))


@pytest.mark.parametrize("seed", range(10))
def test_hostile_advice_over_a_bad_radio_causes_no_contact(seed):
    world = Kinematic(seed, *CLOCKS[seed % 4], **radio(seed))
    world.controller.adviser = Hostile(seed)
    play(world, 30)


@pytest.mark.parametrize("seed", range(5))
def test_drivers_who_do_anything_all_get_through(seed):
    world = Kinematic(seed, *CLOCKS[seed % 4], **radio(seed))
    play(world, 400, audit=False)
    assert not world.mobiles


def test_the_audit_finds_a_vehicle_that_outruns_its_permit():
    world = Kinematic(0, 0.1, count=0, latency=0.3)
    car, world.moods = world.add("WC_0", "s", 200, speed=8), {0: 0.0}
    while car.front < car.lanes[0].length + 2:
        decision = world.decide()
        assert world.audit(decision) is None
        world.move(decision.commands)
    car.speed += 6
    assert world.audit(world.decide()).condition == "it cannot stop within its permit"


def crossing_pair(seconds=25, each_step=None, **settings):
    with simulation() as api, attach(api, **settings) as guard:
        add_crossing_pair(api, position=100)
        return drive(api, seconds, guard, each_step and (lambda: each_step(api))), guard


@pytest.mark.parametrize("policy", ["supervisor", "gentle", "coordinated", "fcfs"])
def test_a_crossing_pair_is_kept_apart_under_every_policy(policy):
    trace, _ = crossing_pair(40, policy=policy, latency=0.5, packet_loss=0.3, margin=1)
    assert not trace.crashes and trace.arrived == 2 and trace.hardest <= 4.5 + 1e-6


@pytest.mark.parametrize("latency", [0.15, 0.5])
def test_a_removal_is_not_acted_on_before_the_latency_is_up(latency):
    def removed_at(time):
        def each_step(api):
            if api.simulation.getTime() == time:
                api.vehicle.remove(first)

        return crossing_pair(15, each_step, latency=latency)[0].of(second)

    trace, _ = crossing_pair(15, latency=latency)
    second, first = next((name, one.other) for name, one in trace.overrides if one.other)
    usual = trace.of(second)
    step = next(n for n, speed in enumerate(usual) if speed < usual[0] - 0.5)
    differs = next(n for n, speed in enumerate(removed_at(step / 10)) if speed != usual[n])
    assert differs - step == {0.15: 2, 0.5: 5}[latency]


def test_with_no_radio_at_all_vehicles_stop_short_of_the_junction_and_say_so():
    with pytest.warns(RuntimeWarning, match="minute"):
        trace, guard = crossing_pair(75, packet_loss=1)
    assert trace.speeds[-1] == {"a": 0, "b": 0} and not trace.crashes
    assert {one.cause for _, one in trace.overrides} == {"fallback"}
    assert guard.alerts == {"long hold": 2}


def test_traffic_flows_again_after_five_seconds_of_silence(tmp_path, monkeypatch):
    monkeypatch.setattr(Losses, "is_lost", lambda _, name, way, time: 30 <= time < 35)
    with (
        simulation(libsumo, CROSSROADS, "-r", write_flows(tmp_path, end=50)) as api,
        attach(api, reckless=1, latency=0.1, packet_loss=0.1) as guard,
    ):
        before, silent, after = (drive(api, seconds, guard) for seconds in (30, 5, 75))
        assert api.simulation.getMinExpectedNumber() == 0
    assert "fallback" not in {one.cause for _, one in before.overrides}
    assert "fallback" in {one.cause for _, one in silent.overrides}
    assert 0 in silent.speeds[-1].values()
    assert not any(t.crashes or t.teleports or t.impossible for t in (before, silent, after))


def test_nobody_is_struck_with_noise_and_a_mixed_fleet(tmp_path):
    net, routes = crossroads_with_people(tmp_path, "priority")
    options = {"equipped": 0.8, "position_noise": 0.3, "speed_noise": 0.2, "reckless": 0.3}
    with (
        simulation(libsumo, net, "-r", routes) as api,
        attach(api, out=tmp_path / "run", latency=0.3, packet_loss=0.2, **options) as guard,
    ):
        trace = drive(api, 90, guard)
    run = load_run(tmp_path / "run")
    ours = run.collisions[run.collisions.equipped_a]
    assert ours[ours.equipped_b | (ours.person & (ours.speed_a > STRIKE_MPS))].empty
    assert "pedestrian" in set(run.overrides.cause) and trace.arrived > 10 and not trace.impossible


def test_a_driver_is_braked_hard_for_a_vehicle_that_appears_on_its_exit():
    """A cap alone would keep it from braking harder than its `decel`."""
    with simulation() as api, attach(api, latency=0.1) as guard:
        add(api, "fast", "WC CE", 150)
        while api.vehicle.getRoadID("fast")[:1] != ":":
            api.simulationStep()
        add(api, "new", "CE", 5.1, speed=0)
        api.vehicle.setSpeed("new", 0)
        api.vehicle.moveTo("new", "CE_0", 5.1)
        api.vehicle.setLaneChangeMode("fast", 0)
        trace = drive(api, 5, guard)
    assert trace.hardest > 5 and min(trace.of("fast")) < 0.5 and not trace.crashes


def test_no_overtaking_against_the_traffic_starts_near_a_junction(tmp_path):
    nodes = {"W": (-300, 0), "C": (0, 0), "E": (300, 0), "S": (0, -300)}
    roads = dict.fromkeys(["WC", "CW", "CE", "EC", "SC"], "")
    net = built(tmp_path, nodes, roads, "--opposites.guess")
    with simulation(libsumo, net) as api, attach(api, latency=0.1) as guard:
        for name, position in ("far", 100), ("near", 275):
            add(api, name, "WC CE", position, speed=3)
            api.vehicle.setSpeed(name, 3)
        drive(api, 1, guard)
        for name in "far", "near":
            api.vehicle.changeLane(name, 1, 5)
        trace = drive(api, 1, guard)
        assert [api.vehicle.getRoadID(name) for name in ("far", "near")] == ["CW", "WC"]
    assert ("near", "keep lane") in {(name, one.action) for name, one in trace.overrides}


def test_a_vehicle_at_the_stop_line_keeps_its_lane():
    """SUMO would let it move onto the tail of one that is turning off beside it."""
    with simulation() as api, attach(api, latency=0.1) as guard:
        for name, position in ("far", 200), ("near", 239):
            add(api, name, "WC CE", position, speed=0, lane=1)
            api.vehicle.setSpeed(name, 0)
            api.vehicle.setLaneChangeMode(name, 512)  # only on request
        drive(api, 1, guard)
        for name in "far", "near":
            api.vehicle.changeLane(name, 0, 5)
        drive(api, 1, guard)
        assert [api.vehicle.getLaneIndex(name) for name in ("far", "near")] == [0, 1]


def test_a_policy_sees_a_lost_vehicle_carried_forward():
    class Watching:
        def propose(self, junction):
            speeds.extend(one.speed for one in junction.vehicles if one.distance > 60)
            return Proposal()

    speeds = []
    with simulation() as api, attach(api, policy=Watching(), packet_loss=0.2):
        add(api, "a", "WC CE", 60, speed=10)
        api.vehicle.setSpeed("a", 10)
        drive(api, 10)
    assert len(speeds) > 50 and np.median(np.abs(np.diff(speeds))) < 0.01
    assert np.mean(np.abs(np.diff(speeds)) > 0.02) < 0.05


def test_under_noise_a_held_vehicle_does_not_creep_on():
    with (
        simulation() as api,
        attach(api, latency=0.1, position_noise=0.5, speed_noise=0.3) as guard,
    ):
        add(api, "parked", "WC CE", 230, speed=0)
        add(api, "held", "SC CN", 20)
        api.simulationStep()
        api.vehicle.moveTo("parked", api.vehicle.getNextLinks("parked")[0][4], 17)
        api.vehicle.setSpeed("parked", 0)
        api.vehicle.setLaneChangeMode("held", 0)
        api.vehicle.setSpeedMode("held", 38)  # it minds nobody
        api.vehicle.setSpeed("held", 8)
        first = drive(api, 35, guard)
        stopped_at = api.vehicle.getDistance("held")
        later = drive(api, 20, guard)
        assert api.vehicle.getDistance("held") - stopped_at < 0.1
    assert not first.crashes and not later.crashes


def test_a_wish_among_the_safe_speeds_is_not_overridden():
    with simulation() as api, attach(api, latency=0.3, packet_loss=0.2) as guard:
        add_crossing_pair(api, position=100)
        api.simulationStep()
        tops = []
        for _ in range(150):
            for name in api.vehicle.getIDList():
                tops.append(guard.safe_speeds(name)[1])
                api.vehicle.setSpeed(name, min(tops[-1], 13))
            api.simulationStep()
            assert not guard.overrides and not api.simulation.getCollisions()
    assert min(tops) < 12


def test_automatic_braking_comes_later_by_the_latency():
    def onset(latency):
        speeds = crossing_pair(15, policy="aeb", latency=latency)[0].of("a")
        return next(n for n, speed in enumerate(speeds) if speed < speeds[0] - 0.1)

    assert onset(0.3) - onset(0) == 3


@pytest.mark.parametrize("burst", [0, 0.5])
def test_losses_have_their_share_and_length(burst):
    losses = Losses(Settings(packet_loss=0.3, loss_burst=burst), 0.1)
    up, down = (
        "".join(".x"[losses.is_lost("a", way, n / 10)] for n in range(20_000)) for way in (UP, DOWN)
    )
    assert up != down and up.count("x") / len(up) == pytest.approx(0.3, abs=0.02)
    assert min(map(len, up.strip("x").replace(".", " ").split())) == (5 if burst else 1)


@pytest.mark.parametrize(
    ("name", "value"), [("latency", 1.5), ("packet_loss", 10), ("loss_burst", -1), ("latency", "1")]
)
def test_a_bad_value_is_named(name, value):
    with pytest.raises(IntersafeError, match=name):
        Settings(**{name: value})


@pytest.mark.parametrize("step", [0.1, 0.5])
def test_a_leaders_lost_reports_are_no_emergency_for_its_follower(step, monkeypatch):
    """The two part at the junction, so the follower's own car following does not settle it."""

    def is_lost(_, name, way, time):
        return (name, way) == ("leader", UP) and time % 1.5 >= 0.5

    monkeypatch.setattr(Losses, "is_lost", is_lost)
    with (
        simulation(step=step) as api,
        attach(api, packet_loss=0.3, loss_burst=1, audit=True) as guard,
    ):
        add(api, "leader", "WC CS", 150, mode=31)
        add(api, "follower", "WC CE", 125)
        api.vehicle.setLaneChangeMode("follower", 0)
        trace = drive(api, 40, guard)
    assert trace.arrived == 2 and not trace.crashes and trace.hardest <= 4.5 + 1e-6
    assert not [one for _, one in trace.overrides if one.cause.startswith("unsafe")]


@pytest.mark.parametrize("ballistic", [False, True])
def test_no_permit_reaches_past_the_hold_line_for_a_foe_that_stands(ballistic):
    """In long steps the quickest way to a stop ends short of its goal. A slower one may not."""
    overshoots = []
    for seed in range(8):
        world = Kinematic(seed, 1.0, ballistic, latency=0.3)
        tables = world.controller.tables
        while world.mobiles and world.time < 60:
            world.move(world.decide().commands)
            for order in map(tables.orders.__getitem__, range(tables.ledger.pair_rows)):
                foe, held = tables.vehicles[order.first].state, tables.vehicles[order.second]
                blocks = foe.speed_low == 0 and foe.front_low < order.start
                if order.live and blocks and not order.trails:
                    hold_line = order.shift + tables.world.pool[order.table]
                    overshoots.append(held.authority.bound - hold_line)
    assert max(overshoots) == pytest.approx(0, abs=0.05)


def test_a_vehicle_that_gains_next_to_nothing_in_a_step_is_not_taken_to_stay_put():
    world = Kinematic(0, 0.1, count=0, latency=0.5)
    foe, car = world.add("SC_0", "s", 0, speed=4), world.add("WC_0", "s", 0, speed=0)
    foe.front, car.front = foe.lanes[0].length, car.lanes[0].length + 13
    car.limits, world.moods = car.limits._replace(accel=0.45, sure_accel=0.45), {0: 0.0, 1: 1.0}
    play(world, 15)
    assert car.front > car.lanes[0].length + 20


def test_a_rescue_does_not_stake_a_bystander_on_a_message():
    """The car could stop for the bystander only by braking hard, on an order that may be lost."""
    world = Kinematic(0, 0.1, count=0, latency=0.3)
    world.controller.adviser, tables = Scripted(lambda _: []), world.controller.tables
    car, *foes = (world.add(lane, "s", 0, speed=14) for lane in ("WC_0", "NC_0", "SC_0"))
    for one, before in zip((car, *foes), (25, 65, 65), strict=True):
        one.front = one.lanes[0].length - before
    world.moods = dict.fromkeys(range(3), 0.0)
    while car.front < car.lanes[0].length - 2:
        world.move(world.decide().commands)

    def row_of(first, second):
        orders = (tables.orders[row] for row in range(tables.ledger.pair_rows))
        return [(one.first, one.second) for one in orders].index((first, second))

    def live():
        return [tables.orders[row_of(0, foe)].live for foe in (1, 2)]

    def rescue(*rows):
        swaps = [(SWAP, row, 0.0, 0.0, row == rows[-1], True) for row in rows]
        world.controller.adviser = Scripted(lambda _: swaps)
        world.move(world.decide().commands)

    assert live() == [True, True]
    tables.orders[row_of(0, 1)].live, tables.orders[row_of(1, 0)].live = False, True
    rescue(row_of(1, 0), row_of(0, 2))
    assert live() == [False, True]
    rescue(row_of(1, 0))
    assert live() == [True, True]
