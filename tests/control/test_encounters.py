"""Two vehicles meet, in real SUMO."""

import libsumo
import pytest
from helpers import CROSSROADS, add, add_crossing_pair, drive, play, simulation

import sumo_intersafe
from sumo_intersafe.control.model import conflicts
from sumo_intersafe.verification import cpsat
from sumo_intersafe.verification.scheduling import Status


def left_turn(api):
    add(api, "a", "WC CE", 150, lane=1)
    add(api, "b", "EC CS", 160, lane=1)


def merge(api):
    add(api, "a", "WC CE", 156)
    add(api, "b", "SC CE", 165)


@pytest.mark.parametrize("scene", [add_crossing_pair, left_turn, merge])
def test_a_crash_without_the_supervisor_and_none_with_it(backend, scene):
    assert play(scene, api=backend, policy="observe").crashes
    trace = play(scene, api=backend)
    assert not trace.crashes
    assert trace.hardest <= 4.5 + 1e-6
    assert len({name for name, override in trace.overrides if override.action == "brake"}) == 1


@pytest.mark.parametrize("lead", [-20, -9, 9, 20])
def test_a_safe_pass_is_left_untouched_step_for_step(lead):
    def scene(api):
        add_crossing_pair(api, lead)

    free, supervised = play(scene, policy="observe"), play(scene)
    assert not free.crashes
    assert (supervised.speeds, supervised.overrides) == (free.speeds, [])


def too_late_to_brake(api, speeds=None):
    """A slow car is about to clear the path of a fast one that cannot stop."""
    add(api, "slow", "SC CN", 230, speed=0)
    add(api, "fast", "WC CE", 100, speed=13.8)
    api.simulationStep()
    api.vehicle.moveTo("slow", "SC_0", 239.6)
    api.vehicle.setSpeed("slow", 3.5)
    api.vehicle.setPreviousSpeed("slow", 3.5)
    api.vehicle.moveTo("fast", "WC_0", 222)
    for name in ("slow", "fast"):
        api.vehicle.setDecel(name, 1.0)
        api.vehicle.setEmergencyDecel(name, 1.0)
    for name, speed in (speeds or {}).items():
        api.vehicle.setSpeed(name, speed)


def test_speeding_one_car_up_saves_what_braking_alone_cannot():
    for braking in ({}, {"fast": 0}, {"slow": 0}, {"fast": 0, "slow": 0}):
        assert play(lambda api, b=braking: too_late_to_brake(api, b), policy="observe").crashes
    trace = play(too_late_to_brake)
    assert not trace.crashes and not trace.impossible
    assert ("slow", "accelerate") in {(name, o.action) for name, o in trace.overrides}
    assert max(trace.of("slow")) > 5


@pytest.mark.parametrize(("left", "goal"), [(-1.55, 16 - 5 - 2.5), (0, 40)])
def test_a_push_ends_short_of_one_who_sticks_out_of_the_next_lane(left, goal):
    options = CROSSROADS, "--lateral-resolution", 0.8
    with simulation(libsumo, *options) as api, sumo_intersafe.attach(api) as guard:
        too_late_to_brake(api)
        add(api, "standing", "CN", 16, speed=0, lane=1)
        api.vehicle.setSpeed("standing", 0)
        api.vehicle.setLaneChangeMode("standing", 0)
        api.simulationStep()
        api.vehicle.setLateralLanePosition("standing", left)
        drive(api, 0.3)
        pilot = guard._session.pilot
        slow = pilot.controller.tables.vehicles[pilot.fleet.get("slow").course.slot]
        exit_start = slow.route.cleared - slow.spec.length
        assert slow.backup.goal - exit_start == pytest.approx(goal, abs=0.1)


def test_the_solver_decides_and_a_time_out_stays_safe(monkeypatch):
    answers, solve = [], cpsat.solve

    def listen(*values, **options):
        answers.append(solve(*values, **options))
        return answers[-1]

    monkeypatch.setattr(cpsat, "solve", listen)
    for budget, status in (0.02, Status.SOLVED), (0, Status.TIME_OUT):
        answers.clear()
        assert not play(add_crossing_pair, solver_budget=budget).crashes
        assert {answer.status for answer in answers} == {status}


@pytest.mark.parametrize("step", [0.05, 0.25, 1.0])
@pytest.mark.parametrize("ballistic", ["false", "true"])
def test_every_step_length_and_update(tmp_path, step, ballistic):
    """SUMO's own check can miss a crash between long steps, so ours judges too."""
    for policy, crashes in ("observe", 1), ("supervisor", 0):
        out, options = tmp_path / policy, ("--step-method.ballistic", ballistic)
        trace = play(add_crossing_pair, 15, *options, step=step, policy=policy, out=out)
        assert len(sumo_intersafe.load_run(out).collisions) == crashes
        assert not trace.impossible


def test_a_late_attach_brakes_hard_and_says_why():
    with simulation(libsumo) as api:
        add_crossing_pair(api)
        while api.simulation.getTime() < 5.9:
            api.simulationStep()
        with sumo_intersafe.attach(api) as supervisor:
            trace = drive(api, 8, supervisor)
    assert not trace.crashes and not trace.impossible
    assert trace.hardest > 4.5
    assert "unsafe: late attach" in {override.cause for _, override in trace.overrides}


@pytest.mark.parametrize("seed", range(4))
def test_noise_within_its_bound_causes_no_crash(seed):
    trace = play(add_crossing_pair, position_noise=1.5, speed_noise=1.0, seed=seed)
    assert not trace.crashes and not trace.impossible


@pytest.mark.parametrize("seed", [1, 2, 3, 5, 6, 9])
def test_only_equipped_vehicles_are_commanded(tmp_path, seed):
    trace = play(add_crossing_pair, equipped=0.5, seed=seed, out=tmp_path)
    run = sumo_intersafe.load_run(tmp_path)
    equipped = set(run.trips.vehicle[run.trips.equipped])
    assert {name for name, _ in trace.overrides} <= equipped
    assert bool(trace.crashes) == (not equipped) == bool(len(run.collisions))
    assert not (run.collisions.equipped_a | run.collisions.equipped_b).any()


def test_a_vehicle_inserted_on_an_exit_does_not_stop_one_who_leaves_by_another(tmp_path):
    (tmp_path / "t.xml").write_text('<routes><vType id="bus" vClass="bus" sigma="0"/></routes>')

    def scene(api):
        add(api, "bus", "WC CS", 200, kind="bus")

        def insert():
            if "car" not in api.vehicle.getIDList() and api.vehicle.getRoadID("bus") == "CS":
                add(api, "car", "CE", 1, speed=0)

        api.simulationStep()
        return insert

    trace = play(scene, 10, "-r", tmp_path / "t.xml", position_noise=1.0)
    assert trace.of("car") and not trace.overrides


def test_the_audit_changes_no_result():
    assert play(add_crossing_pair, audit=True) == play(add_crossing_pair)


def test_the_audit_names_the_step_and_the_vehicles_of_a_broken_certificate(monkeypatch):
    monkeypatch.setattr(conflicts, "hold_line", lambda *_: None)
    with pytest.raises(
        sumo_intersafe.IntersafeError, match=r"from \d.* s: 'a' and 'b': their back"
    ):
        play(add_crossing_pair, audit=True)
