"""Whatever advice proposes, nobody touches and no command is beyond a vehicle's limits."""

import copy
import os
import subprocess
import sys

import libsumo
import numpy as np
import pytest
from helpers import ROOT, built, crossroads_with_people, drive, simulation, write_flows
from hostile import Hostile, Scripted, gentle_leader_brakes_hard, scribble
from kinematic import CLOCKS, Kinematic, play
from mutants import MUTANTS

from sumo_intersafe import attach, load_run
from sumo_intersafe.control.controller import Controller
from sumo_intersafe.control.model.records import BRAKE_HARD, OBSTACLE
from sumo_intersafe.recording.collisions import STRIKE_MPS


@pytest.mark.parametrize("seed", range(12))
def test_hostile_advice_causes_no_contact_among_drivers_who_do_anything(seed):
    world = Kinematic(seed, *CLOCKS[seed % 4])
    world.controller.adviser = Hostile(seed)
    play(world, 40)


@pytest.mark.parametrize("seed", range(6))
def test_hostile_advice_causes_no_crash_in_sumo(tmp_path, seed):
    """The drivers are lawful, start on any lane, and a fifth of them are unequipped.

    SUMO's pedestrians walk into vehicles that stand, and advice may stop a vehicle anywhere.
    """
    kind, step = ("priority", "traffic_light", "right_before_left")[seed % 3], CLOCKS[seed % 4][0]
    net, routes = crossroads_with_people(tmp_path, kind)
    with (
        simulation(libsumo, net, "-r", routes, "--seed", seed, step=step) as api,
        attach(api, out=tmp_path / "run", equipped=0.8, seed=seed) as guard,
    ):
        guard._session.pilot.controller.adviser = Hostile(seed)
        lanes, cars = set(), api.vehicle

        def note():
            lanes.update((car, cars.getLaneID(car)) for car in cars.getIDList())

        trace = drive(api, 70, guard, note)
    run = load_run(tmp_path / "run")
    ours = run.collisions[run.collisions.equipped_a]
    assert ours[ours.equipped_b | (ours.person & (ours.speed_a > STRIKE_MPS))].empty
    assert trace.impossible == 0
    assert len({(car, lane[:-1]) for car, lane in lanes}) < len(lanes), "nobody changed lane"
    assert {"brake", "accelerate"} <= set(run.overrides.action)
    assert "pedestrian" in set(run.overrides.cause)


def test_the_hostile_advice_finds_each_check_that_is_taken_out():
    done = subprocess.run(
        [sys.executable, "mutants.py"], cwd=ROOT / "tests", check=True, stdout=subprocess.PIPE,
        text=True, env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
    )  # fmt: skip
    assert done.stdout.splitlines() == ["intact: safe", *(f"{name}: caught" for name in MUTANTS)]


def test_a_leader_whose_backup_is_gentle_may_still_brake_at_its_decel():
    world = gentle_leader_brakes_hard()
    backup = world.controller.tables.vehicles[0].backup
    assert (backup.brake_min, backup.brake_max, world.mobiles[0].speed) == (0.5, 4.5, 0)


def test_the_view_shares_no_memory_with_the_shield():
    world = Kinematic(1, 0.1)
    play(world, 5)
    own, shown = world.controller.tables.world, world.controller.shield.view.world
    assert not any(np.shares_memory(one, other) for one in own for other in shown)


def test_what_advice_writes_into_its_view_changes_nothing():
    def commands(change):
        world, found = Kinematic(1, 0.25), []
        world.controller.adviser = Scripted(lambda view: change(view) or [])
        while world.time < 30:
            found.append(world.decide().commands)
            world.move(found[-1])
        return found

    assert any(untouched := commands(lambda _: None)) and commands(scribble) == untouched


def test_stored_snapshots_give_the_same_decisions_without_sumo(tmp_path, monkeypatch):
    net, routes = crossroads_with_people(tmp_path, "traffic_light")
    steps, decide = [], Controller.decide

    def decide_and_store(controller, snapshot):
        steps.append((copy.copy(snapshot), decide(controller, snapshot)))
        return steps[-1][1]

    with monkeypatch.context() as patch, simulation(libsumo, net, "-r", routes, step=0.5) as api:
        patch.setattr(Controller, "decide", decide_and_store)
        with attach(api) as guard:
            live = guard._session.pilot.controller
            drive(api, 80)
    network = live.model.network
    replay = Controller(network, {network.junction("C")}, live.settings, 0.5)
    assert any(decision.commands for _, decision in steps)
    assert [replay.decide(snapshot) for snapshot, _ in steps] == [decision for _, decision in steps]


def test_a_stop_for_an_obstacle_lowers_the_speed_that_orders_count_on():
    world = Kinematic(0, 0.1, count=1)
    world.decide()
    vehicle = world.controller.tables.vehicles[0]
    vehicle.bounds.stop_at, vehicle.bounds.stop_for = vehicle.state.front_high, OBSTACLE
    world.controller.shield._settle(True)
    hardest = vehicle.state.speed_high - vehicle.spec.emergency_decel * 0.1
    assert vehicle.bounds.low == vehicle.bounds.high == pytest.approx(hardest)
    assert vehicle.bounds.action == BRAKE_HARD and hardest < vehicle.driver.slowest


def test_under_heavy_noise_nobody_is_driven_into_a_vehicle_that_is_held(tmp_path):
    """Two bodies that seem to overlap may only be near, which is no reason to drive on."""
    arms = {"C": (0, 0), "W": (-100, 0), "E": (100, 0), "S": (0, -100), "N": (0, 100)}
    net = built(
        tmp_path, arms, {road: 'numLanes="2"' for a in "WESN" for road in (a + "C", "C" + a)}
    )
    with (
        simulation(libsumo, net, "-r", write_flows(tmp_path, rate=0.04, end=100), step=0.5) as api,
        attach(api, position_noise=10, speed_noise=10) as guard,
    ):
        trace = drive(api, 200, guard)
    assert not trace.crashes and trace.arrived
