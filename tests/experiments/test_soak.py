import os
from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest
from helpers import intersafe

from sumo_intersafe import load_run
from sumo_intersafe.experiments import soak
from sumo_intersafe.experiments.executors import process_pool
from sumo_intersafe.experiments.random_cases import make_case
from sumo_intersafe.experiments.soak import judge, judge_afresh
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
    "a tram on the wrong lane of a 0.2 m edge": 1283,
    "a tram that rounds a corner past someone who waits": 100285,
    "a trailer that waits to be let in": 100380,
    "a block so small that a road leads back to its junction": 210012,
    "a driver who would start to overtake in a queue": 220078,
    "a lane change mode that a blue light leaves behind": 220124,
    "a bus whose tail lags as it edges back into its lane": 220283,
    "a car that fits past the one that it is held for": 5180,
    "a bus that is held for a car which waits for it": 220693,
    "a rescue closes no cycle that hard braking would spare": 230795,
    "a tram waits for a two-way lane outside the junction": 230906,
    "half a lane change is taken back": 220940,
    "a driver whom a blue light has left without a wish to change": 221726,
    "a tram beside someone who waits through many short greens": 222016,
    "a stranded trailer that someone waits for": 230081,
    "a timed change right after a U-turn": 230026,
    "a tail of unknown place is only behind the vehicle": 2609,
    "the head of a full ring is eased over the line": 286,
    "a car is inserted beside a tail that only SUMO's check draws": 231323,
    "the same beside a trailer that has changed lane": 260009,
    "a stranded bus does not move up beside one that must turn across it": 260039,
    "no lane change is made after which neither can pass": 250228,
    "a tram that sticks out is sent back before others stand close": 260770,
    "noise does not let a driver who waits seem to creep into the way": 270027,
    "a car on the wrong lane lets a tram by that is past stopping": 283274,
    "the audit leaves a U-turn past a short edge to that junction's order": 284819,
    "the same with two U-turns": 284833,
    "a car that stands right on the end of the wrong lane is sent over": 286200,
    "an ambulance is not let back to the centre of the wrong lane": 288180,
    "two who must change past each other meet within one lane": 289629,
    "a bus that stops just short of the end of the wrong lane moves up": 289677,
    "a car that sticks out over a sidewalk is sent back": 292042,
    "a car gets its turn at an exit that others keep full": 293011,
    "a car is eased past a tram that SUMO takes for its leader": 291427,
    "others are not held for good for a lane change that is never made": 294337,
    "a bicycle leaves an overtaker at the line the room to come back": 311262,
    "a car does not change to a dead end in the sweep of a tram": 296071,
    "the same as it leaves the junction before": 312246,
    "a bus takes its leave to change lane for the other side": 299293,
    "a stranded bus is not sent towards the tail of a tram that has set off": 302013,
    "a trailer that brakes on its reserve sets off before a foe who is inside": 311169,
    "a stranded tram does not move up beside one that could get past it": 314375,
    "a tram that has stopped close behind one that it must pass stays there": 315303,
}
ALWAYS = {46, 143, 230081, 230795, 288180}
CROWDED = [400, 1056, 2000, 2534, 2606, 3031, 3032, 5210, 77031, 210042, 220024]
CROWDED += [220056, 220095, 220243, 220446, 220624, 221086, 221824, 221942, 222040, 230198, 230358]
CROWDED += [230408, 230689, 230860, 231077, 231249, 250031, 250274, 251334, 253145, 255102, 260097]
CROWDED += [260138, 260249, 260743, 262038, 272157, 273084, 277057, 279158, 281198, 281292, 284744]
CROWDED += [286567, 286644, 286675, 289014, 289438, 289574, 297036, 303347]
JAMS = [2340, 2342, 2713, 5010, 5156, 251022, 253075, 255078, 258244, 271189, 272032]
JAMS += [279009, 279047, 279110, 283114, 284579, 286600, 288121, 289701, 290034, 291344, 291902]
JAMS += [292018, 293170, 294242, 296125, 296239, 297219, 297231, 297643, 298728, 299000, 299260]
JAMS += [303050, 303084, 303359, 304376, 311093, 314245, 314651, 314768, 314822, 316130]
# Without the rule beside it, each of these has a collision on record by the time given.
CRASHES = {
    "a driver sets off before a foe who is inside": (100238, 215),
    "a rescue does not drive at one who stands": (100506, 115),
    "a person is not moved onto a walking area that is a mere line": (210043, 75),
    "a tram that overtakes is not drawn back to front": (210068, 165),
    "a lane change in a junction minds a car that turns off": (220635, 235),
    "a lock holds a bus that wants past a stopped vehicle": (221010, 225),
    "a timed change off a dead end holds its new lane at once": (220095, 205),
    "a walk round a corner without a kerb bulges into the road": (220648, 236),
    "someone who stands in the road is not recorded on the kerb": (221132, 225),
    "someone sets off into the tail of a car": (221146, 193),
    "a bus that mounts the kerb minds someone on the sidewalk": (221769, 125),
    "an ambulance that overtakes is put back in its lane at the line": (222008, 252),
    "a car does not drive at one that glides across": (5156, 452),
    "a bus stops short of a car that was inserted beside it": (220181, 78),
    "a short exit does not fold a body": (220238, 105),
    "a U-turn is not taken for overtaking": (220310, 190),
    "someone at a red light leaps to the other crossing": (220314, 95),
    "a tail swings out as a timed lane change ends": (100204, 195),
    "a trailer's tail stays two lanes behind": (100380, 145),
    "an ambulance stops short of the end of the wrong lane": (100246, 140),
    "nobody starts to overtake inside a junction": (230294, 205),
    "a tram's tail lags as it edges over": (230318, 80),
    "a car does not squeeze past a tram whose tail may be anywhere": (230420, 255),
    "a timed change inside a junction keeps its orders": (2713, 232),
    "a timed change is ordered in an action step, or SUMO fails": (230255, 215),
    "a trailer's hitch is drawn on the wrong side in left-hand traffic": (230807, 250),
    "a bus that skips a lane of its U-turn is not recorded askew": (230724, 248),
    "a van in a tight turn is not recorded longer than SUMO draws it": (230737, 160),
    "a walk between two crossings without a kerb bulges into the road": (230941, 170),
    "a crawling car does not close the far side of a crossing": (231319, 195),
    "a tram folds on a lane that is drawn backwards": (240185, 95),
    "a bus's tail trails after it has changed two lanes at a standstill": (250342, 200),
    "a car slows a little before it eases past someone": (250436, 230),
    "someone steps off a crossing that the car does not drive over": (260075, 260),
    "a bus does not stop dead before a car that is held for it": (260138, 190),
    "a car does not brake with its tail before someone who walks up": (260471, 280),
    "someone turns to a crossing in the step after it has gone green": (260504, 230),
    "a bicycle passes someone on a walking area that its lane runs over": (261162, 165),
    "someone misjudges a bus's tail on the outside of a bend": (261181, 230),
    "a crossing reaches onto the exit of a short junction": (261270, 125),
    "a driver takes fright at one who is braked on its reserve behind it": (251268, 60),
    "someone waits too far from a sharp corner to be on its kerb": (253002, 255),
    "the nose of a trailer that is off the centre of its lane": (256024, 120),
    "a tail swings over someone whom it seems about to pass": (270019, 65),
    "a car heads for its stop as it leaves a crossing": (271023, 246),
    "a U-turn at the end of a road meets one who overtakes": (272032, 70),
    "a car changes lane as it leaves the junction, beside a bus that turns": (272073, 241),
    "one who overtakes round a bend is not recorded across both lanes": (273147, 112),
    "a tram does not reverse with its tail in the junction": (277082, 230),
    "one who turns onto a stub and changes lane is not taken to overtake": (279376, 370),
    "a car is inserted before a fast driver on the major road": (281122, 175),
    "a car changes lane as it crosses a stub into the next junction": (282030, 60),
    "a van stops abruptly within a ballistic step": (400007, 100),
    "a car that has begun to overtake is not held over the centre line": (400223, 175),
    "someone sets off into a tail on a lane that is drawn too short": (401564, 260),
    "a U-turn on a two-way lane puts a tail into the junction": (283302, 225),
    "one who overtakes is not counted on to keep going": (286993, 220),
    "nobody cuts in before one who is counted on to keep going": (288157, 228),
    "a car that has stood on the oncoming lane is put back at the line": (288162, 450),
    "a lane change past a very short junction puts no tail on a car at the line": (293318, 95),
    "one who waits for a gap in a junction minds a car that turns off": (295023, 210),
    "a nose comes forward as a timed change ends on a bend": (295049, 155),
    "a truck does not pull out to overtake as it leaves the junction": (296232, 100),
    "a car minds the tail of an ambulance that is put back before it": (297753, 195),
    "a trailer sets off from a stop sign a metre before the line": (298021, 325),
    "a car is inserted head-on to one who overtakes": (298690, 150),
    "an ambulance at speed does not change to the end of the wrong lane": (301053, 85),
    "an overtaker does not come back under the corner of a bus's tail": (303208, 240),
    "a bicycle changes in behind a car on a way that is drawn short": (304317, 230),
    "a tram whose tail is 5 cm into the junction is drawn as in it": (310095, 395),
    "a bus does not brush someone who waits out in the road": (312161, 240),
    "a trailer is not pushed into a car that sticks out of the next lane": (314429, 160),
}


def afresh(function, *values):
    """What libsumo has run before changes a run, so each case gets a process of its own."""
    with process_pool(1, warm=True) as pool:
        return pool.submit(function, *values).result()


def assert_no_fault(seed, folder, policy="supervisor"):
    finding = judge_afresh(seed, policy, folder)
    assert finding.crossings > 30 and not finding.fault, finding.remarks


@pytest.mark.parametrize(
    "seed",
    [pytest.param(s, marks=[] if s in ALWAYS else pytest.mark.slow) for s in CASES.values()],
    ids=CASES,
)
def test_a_hard_case_has_no_fault(seed, tmp_path):
    assert_no_fault(seed, tmp_path)


@pytest.mark.parametrize(
    ("seed", "seconds"),
    [
        pytest.param(*case, marks=pytest.mark.slow if number > 3 else [])
        for number, case in enumerate(CRASHES.values())
    ],
    ids=CRASHES,
)
def test_a_rare_crash_is_avoided(seed, seconds, tmp_path):
    scenario, settings, _ = make_case(seed, tmp_path)
    afresh(run_scenario, replace(scenario, seconds=seconds), settings, tmp_path / "run")
    run = load_run(tmp_path / "run")
    assert run.summary["crossings"] > 20 and run.summary["people_struck"] == 0
    assert run.collisions.person.all()  # who may walk into a vehicle that stands


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed", CROWDED + [pytest.param(s, marks=pytest.mark.xfail(strict=False)) for s in JAMS]
)
def test_a_crowded_case_jams_only_if_plain_sumo_does(seed, tmp_path):
    assert_no_fault(seed, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "policy"), [(60050, "coordinated"), (6013, "fcfs")])
def test_a_hard_case_has_no_fault_under_a_plan(seed, policy, tmp_path):
    assert_no_fault(seed, tmp_path, policy)


def test_a_driver_who_overlooks_a_merging_leader_needs_no_emergency_braking(tmp_path):
    scenario, settings, _ = make_case(3011, tmp_path)
    run_scenario(replace(scenario, seconds=120), settings, tmp_path / "run")
    run = load_run(tmp_path / "run")
    assert "conflict" in set(run.overrides.cause)
    # Only a leader who brakes beyond its own `decel` may call for the same behind it.
    leaders = run.overrides.query("cause == 'unsafe: change of course' and action == 'brake'").other
    assert (run.trips.set_index("vehicle").hardest_braking[leaders] > 4.51).all()


@pytest.mark.parametrize(
    ("vehicle", "start", "is_fault"),
    [("b", 7, True), ("b", 5, False), ("b", 11, False), ("c", 9, False)],
)
def test_a_collision_on_the_open_road_is_a_fault_just_after_an_override(vehicle, start, is_fault):
    crash = {"vehicle_a": "a", "vehicle_b": "b", "time": 10, "junction": None, "person": False}
    run = SimpleNamespace(
        collisions=pd.DataFrame([crash]),
        trips=pd.DataFrame({"vehicle": ["a", "b"], "depart": 0}),
        overrides=pd.DataFrame([{"vehicle": vehicle, "time": start, "duration": 1}]),
        summary={"people_struck": 0},
    )
    faults, notes = soak._contacts(run, 0.1)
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
