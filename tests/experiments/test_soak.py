from dataclasses import replace

import pytest
from helpers import intersafe

from sumo_intersafe import load_run
from sumo_intersafe.experiments.executors import process_pool
from sumo_intersafe.experiments.random_cases import make_case
from sumo_intersafe.experiments.soak import judge
from sumo_intersafe.simulation.running.runner import run_scenario

# Each of these cases turns on the matter beside it.
CASES = {
    "a bicycle's offset in a U-turn": 71,
    "a tram's joints": 46,
    "a trailer's stretched tail": 35,
    "a tail that stays behind after a lane change": 44,
    "a bus that sweeps a short edge": 180,
    "an insertion on an exit, with noise": 136,
    "an insertion behind a tram is no overlap": 215,
    "parking beside a tram is no overlap": 1015,
    "a tram that is back at a junction after a U-turn": 1254,
    "a lane change beside a bus's tail": 1166,
    "a trailer that would change lane as it leaves the junction": 90,
    "a vehicle that sticks out of its lane": 26,
    "a person who waits at the kerb": 143,
    "a push beside a person at the kerb": 1286,
    "a trailer off the centre of its lane": 1184,
    "two junctions drawn over each other": 1227,
    "a car that sticks out into oncoming traffic": 2188,
    "a car that must get back into its lane": 2139,
    "a bus that straddles two exit lanes": 2318,
    "a trailer that sweeps a stranded one": 2135,
    "a trailer in sublanes beside a standing car": 77028,
    "a gap for a car that changes in by sublanes": 2492,
    "a car that squeezes past a bicycle": 1042,
    "a bicycle that a turning van has passed": 2605,
    "a car that crosses its follower after a U-turn": 2393,
}
ALWAYS = {46, 90, 143, 1254, 2188, 2492}
JAMMED = {
    "a trailer that sweeps a tram on a short edge": 286,  # a car waits behind one jam after another
    "a planned way out among several links": 1056,  # from here on, a vehicle and people stall
    "a tram on the wrong lane of a 0.2 m edge": 1283,
    "the corner of a folded trailer, and a person's curve round a corner": 2000,
}


def judge_afresh(*case):
    """What libsumo has run before changes a run, so each case gets a process of its own."""
    with process_pool(1) as pool:
        return pool.submit(judge, *case).result()


@pytest.mark.parametrize(
    "seed",
    [pytest.param(s, marks=[] if s in ALWAYS else pytest.mark.slow) for s in CASES.values()],
    ids=CASES,
)
def test_a_hard_case_has_no_fault(seed, tmp_path):
    finding = judge_afresh(seed, "supervisor", tmp_path)
    assert finding.crossings > 30 and not finding.fault, finding.remarks


@pytest.mark.parametrize("seed", JAMMED.values(), ids=JAMMED)
def test_a_case_that_jams_is_safe_until_then(seed, tmp_path):
    scenario, settings, _ = make_case(seed, tmp_path)
    scenario, settings = replace(scenario, seconds=170), replace(settings, audit=0.01)
    with process_pool(1) as pool:
        pool.submit(run_scenario, scenario, settings, tmp_path / "run").result()
    run = load_run(tmp_path / "run")
    assert run.summary["crossings"] > 30 and run.summary["people_struck"] == 0
    assert run.collisions.person.all()


@pytest.mark.xfail(reason="a known jam that ends in a teleport, and takes minutes", run=False)
@pytest.mark.parametrize("seed", JAMMED.values(), ids=JAMMED)
def test_a_case_that_jams_gets_through(seed, tmp_path):
    assert not judge_afresh(seed, "supervisor", tmp_path).fault


def test_nobody_changes_lane_into_a_tail_that_has_just_turned_off(tmp_path):
    finding = judge_afresh(60050, "coordinated", tmp_path)
    assert finding.crossings > 30 and not finding.fault, finding.remarks


def test_a_driver_who_overlooks_a_merging_leader_needs_no_emergency_braking(tmp_path):
    scenario, settings, _ = make_case(3011, tmp_path)
    run_scenario(replace(scenario, seconds=120), settings, tmp_path / "run")
    causes = set(load_run(tmp_path / "run").overrides.cause)
    assert "conflict" in causes and "unsafe: change of course" not in causes


def test_a_slice_of_the_soak_passes_and_fails_without_the_supervisor(tmp_path, runs):
    assert "0 cases with a fault" in intersafe(
        "soak", "--crossings", 1000, "--seed", 4, "--out", tmp_path
    )
    finding = judge(5, "observe", tmp_path)
    assert finding.fault and (tmp_path / "observe-5" / "case.sumocfg").exists()
