"""Properties of `control` in a world without SUMO."""

import os
import subprocess
import sys

import pytest
from helpers import ROOT
from kinematic import CLOCKS, Kinematic, play

from sumo_intersafe.control.model.records import Order
from sumo_intersafe.rows import for_python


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
