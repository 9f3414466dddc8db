"""Properties of `control` in a world without SUMO."""

import ast
import os
import random
import subprocess
import sys

import numba
import numpy as np
import pytest
from helpers import ROOT
from kinematic import Kinematic

from sumo_intersafe.control import stages
from sumo_intersafe.control.model.records import MAKE_ROOM, NONE, OBSTACLE, Order
from sumo_intersafe.control.safety import changes
from sumo_intersafe.control.safety.bounds import tighten
from sumo_intersafe.rows import for_python

CLOCKS = [(0.1, False), (0.25, True), (1.0, False), (1.0, True)]


def play(world, seconds=150):
    while world.mobiles and world.time < seconds:
        decision = world.decide()
        assert decision.verdict != "unsafe"
        if round(world.time / world.step) % 8 == 0:
            assert world.audit(decision) is None
        world.move(decision.commands)
        assert not world.touching()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("step", "ballistic"), CLOCKS)
def test_a_safe_input_always_exists_nobody_touches_and_all_get_through(seed, step, ballistic):
    world = Kinematic(seed, step, ballistic)
    play(world)
    assert not world.mobiles


def test_the_same_drivers_crash_if_they_ignore_the_commands():
    def crashes(world):
        while world.mobiles and not world.touching():
            world.move([])
        return bool(world.mobiles)

    assert all(crashes(Kinematic(seed, 0.1)) for seed in range(3))


@numba.njit(_nrt=False)
def meddle(world, moves):
    for index in range(len(moves)):
        kind, row, speed = moves[index, 0], int(moves[index, 1]), moves[index, 2]
        order = world.orders[row]
        if kind == 0:
            changes.try_swap(world, row)
        elif kind == 1:
            changes.try_throttle(world, order.first, order.end + speed, speed > 5)
        elif kind == 2:
            changes.try_reserve(world, order.second)
        elif kind == 3:
            changes.accept(world)
        elif kind == 4:
            changes.undo_trial(world)
        elif kind == 5:
            changes.begin_rescue(world)
        else:
            changes.accept_rescue(world)


@numba.njit(_nrt=False)
def brake(world, slot, speed):
    tighten(world.rules[0], world.vehicles[slot], speed, MAKE_ROOM, NONE)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("hostile", [False, True], ids=["random", "hostile"])
def test_no_proposer_can_cause_a_collision(seed, hostile):
    """The hostile one asks to reverse every order, and for every other backup."""
    world, draw = Kinematic(seed, *CLOCKS[seed]), random.Random(seed)
    controller, verify = world.controller, world.controller._verify

    def verify_and_meddle(tables, answers):
        verify(tables, answers)
        tables = controller.tables.world
        rows = range(controller.tables.ledger.pair_rows)
        moves = [(draw.randrange(7), row, draw.uniform(-5, 20)) for row in rows]
        if hostile:
            moves = [(kind, row, 0) for row in rows for kind in (0, 3, 1, 3, 2, 3, 0, 1, 3, 0)]
        meddle(tables, np.array(moves, float).reshape(-1, 3))
        controller._bound(tables, False)
        brake(tables, draw.choice(list(world.mobiles)), draw.uniform(-5, 10))
        return controller._conclude(tables, answers)

    controller._verify = verify_and_meddle
    play(world, 25)


def test_the_audit_finds_a_command_that_is_missing():
    world = Kinematic(1, 0.1)
    while (breach := world.audit(decision := stripped(world.decide()))) is None:
        world.move(decision.commands)
        assert not world.touching(), "the audit must fail before the crash"
    assert "no command keeps it" in breach.condition


def stripped(decision):
    decision.commands = []
    return decision


def test_the_audit_finds_a_cycle_of_orders():
    world = Kinematic(1, 0.1)
    tables = world.controller.tables
    while not tables.ledger.pair_rows:
        world.move((decision := world.decide()).commands)
    assert world.audit(decision) is None
    orders = for_python(Order, tables.world.orders)
    for row in 0, 1:
        orders[row].live, orders[row].loose = True, False
    breach = world.audit(decision)
    assert "cycle" in breach.condition and {orders[0].first, orders[0].second} <= {*breach.slots}


def test_only_the_certificate_writes_its_records():
    unchecked = {"reverse", "set_backup", "link"}
    for path in (ROOT / "sumo_intersafe").rglob("*.py"):
        for node in () if path.parent.name == "safety" else ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                owner = ast.unparse(node.value).rpartition(".")[2]
                assert owner not in ("backup", "bounds", "node", "ledger"), (path, node.lineno)
                assert node.attr not in ("live", "loose"), (path, node.lineno)
            if isinstance(node, ast.ImportFrom) and "safety" in node.module:
                assert unchecked.isdisjoint(name.name for name in node.names), path


def test_the_kernels_also_run_as_plain_python():
    code = "from kinematic import *\nw = Kinematic(1, 1.0, count=4)\nfor _ in range(12):\n"
    code += (
        "    w.move(w.decide().commands)\nprint([round(m.front, 3) for m in w.mobiles.values()])"
    )
    results = [
        subprocess.run(
            [sys.executable, "-c", code], cwd=ROOT / "tests", check=True, stdout=subprocess.PIPE,
            env=os.environ | {"NUMBA_DISABLE_JIT": flag},
        ).stdout
        for flag in "01"
    ]  # fmt: skip
    assert results[0] == results[1]


def test_no_order_counts_on_a_speed_that_a_stop_for_an_obstacle_forbids():
    world = Kinematic(0, 0.1, count=1)
    world.decide()
    tables = world.controller.tables
    vehicle = tables.vehicles[0]
    vehicle.waiting.stop_at, vehicle.waiting.stop_for = vehicle.state.front_high, OBSTACLE
    stages.bound(tables.world, False)
    hardest = vehicle.state.speed_high - vehicle.spec.emergency_decel * 0.1
    assert vehicle.bounds.low == vehicle.bounds.high == pytest.approx(hardest)
    assert hardest < vehicle.driver.slowest
