import os
from types import SimpleNamespace

import pandas as pd
import pytest
from helpers import ROOT, intersafe

from sumo_intersafe.experiments import soak
from sumo_intersafe.experiments.random_cases import FIRST_SEED, make_case
from sumo_intersafe.experiments.soak import judge, judge_afresh, read_seeds


def run_with(crash, overrides=()):
    usual = {"vehicle_a": "a", "vehicle_b": "b", "time": 10, "junction": None, "person": False}
    usual |= {"equipped_a": True, "equipped_b": True, "speed_a": 5, "seen_by": "both"}
    return SimpleNamespace(
        collisions=pd.DataFrame([usual | crash]),
        trips=pd.DataFrame({"vehicle": ["a", "b"], "depart": 0}),
        overrides=pd.DataFrame(overrides, columns=["vehicle", "time", "duration"]),
    )


@pytest.mark.parametrize(
    ("vehicle", "start", "is_fault"),
    [("b", 7, True), ("b", 5, False), ("b", 11, False), ("c", 9, False)],
)
def test_a_collision_on_the_open_road_is_a_fault_just_after_an_override(vehicle, start, is_fault):
    faults, notes = soak._contacts(run_with({}, [(vehicle, start, 1)]), 0.1)
    assert (len(faults), len(notes)) == (is_fault, not is_fault)


def die(*_):
    os._exit(1)


def test_a_case_whose_process_dies_is_a_fault(tmp_path, monkeypatch):
    monkeypatch.setattr(soak, "judge", die)
    assert judge_afresh(7, "supervisor", tmp_path)[:3] == (7, 0, True)


def test_a_slice_of_the_soak_passes_and_fails_without_the_supervisor(tmp_path, runs):
    assert "0 cases with a fault" in intersafe(
        "soak", "--crossings", 400, "--seed", 4, "--out", tmp_path
    )
    finding = judge(5, "observe", tmp_path)
    assert finding.fault and (tmp_path / "observe-5" / "case.sumocfg").exists()


@pytest.mark.parametrize(
    ("crash", "is_fault"),
    [
        ({}, True),
        ({"equipped_b": False}, False),
        ({"equipped_b": False, "person": True}, True),
        ({"equipped_a": False, "equipped_b": False, "person": True}, False),
    ],
)
def test_a_collision_is_a_fault_if_its_vehicles_were_equipped(crash, is_fault):
    faults, notes = soak._contacts(run_with(crash | {"junction": "C"}), 0.1)
    assert (len(faults), len(notes)) == (is_fault, not is_fault)


def test_cases_have_mixed_fleets_and_misplaced_waiting_points(tmp_path):
    cases = [make_case(FIRST_SEED + number, tmp_path) for number in range(9)]
    assert 0 < sum(case.settings.equipped < 1 for case in cases) < 9
    assert 0 < sum("irregular junctions" in case.features for case in cases) < 9


def test_a_list_of_seeds_is_replayed(tmp_path):
    (seeds := tmp_path / "seeds.txt").write_text("# trams, and a person at the kerb\n46 143\n")
    assert "in 2 cases; 0 cases with a fault" in intersafe("soak", "--replay", seeds)
    assert len(read_seeds(ROOT / "runs" / "hard_seeds.txt")) > 200
    seeds.write_text("46\n14x\n")
    assert "seeds.txt: '14x' is not a seed" in intersafe("soak", "--replay", seeds, fails=True)
