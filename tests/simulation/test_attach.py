import subprocess

import libsumo
import pytest
import sumolib
import traci
from helpers import (
    CROSSROADS,
    add,
    add_crossing_pair,
    arguments,
    drive,
    net_of,
    play,
    reckless_traffic,
    simulation,
    write_flows,
)

from sumo_intersafe import IntersafeError, attach, load_run
from sumo_intersafe.simulation.running.programs import program


def test_both_back_ends_give_the_same_results(tmp_path):
    routes, runs = write_flows(tmp_path, rate=0.1, end=20), []
    for api in (libsumo, traci):
        trace = play(reckless_traffic, 40, "-r", routes, api=api, out=tmp_path / api.__name__)
        runs.append((trace, load_run(tmp_path / api.__name__)))
    (trace, run), (other_trace, other) = runs
    assert trace == other_trace and trace.overrides
    for table in ("trips", "overrides", "encounters", "collisions"):
        assert getattr(run, table).equals(getattr(other, table))


def test_prints_and_writes_nothing(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    assert play(add_crossing_pair).overrides
    assert capfd.readouterr().out == "" and not list(tmp_path.iterdir())


@pytest.mark.parametrize("close_after", [5.9, 15])
def test_vehicles_get_their_modes_back(backend, close_after):
    with simulation(backend) as api:
        add_crossing_pair(api)
        supervisor = attach(api)
        for name in "ab":
            api.vehicle.setSpeedMode(name, 33)
            api.vehicle.setLaneChangeMode(name, 597)
        assert drive(api, close_after, supervisor).overrides
        assert bool(supervisor.overrides) == (close_after < 15)
        if close_after < 15:
            supervisor.close()
        modes = {(api.vehicle.getSpeedMode(n), api.vehicle.getLaneChangeMode(n)) for n in "ab"}
        assert modes == {(33, 597)}
        assert min(drive(api, 4).speeds[-1].values()) == pytest.approx(13.89)
        supervisor.close()
        supervisor.close()


@pytest.mark.parametrize("every_step", [False, True])
def test_a_users_speed_is_shielded_and_works_again_afterwards(backend, every_step):
    def scene(api):
        def wish():
            for name in "ab":
                api.vehicle.setSpeed(name, 12)

        add_crossing_pair(api)
        wish()
        return wish if every_step else None

    assert play(scene, api=backend, policy="observe").crashes
    trace = play(scene, api=backend)
    name, first = next(item for item in trace.overrides if item[1].action == "brake")
    assert not trace.crashes
    assert first.allowed < first.wanted == 12 and first.allowed in trace.of(name)
    assert (first.other, first.junction) == ({"a": "b", "b": "a"}[name], "C")
    assert trace.speeds[-1] == pytest.approx({"a": 12, "b": 12})


def test_a_standing_speed_from_before_the_attach_survives_an_override(backend):
    with simulation(backend) as api:
        add_crossing_pair(api)
        for name in "ab":
            api.vehicle.setSpeed(name, 12)
        with attach(api) as supervisor:
            trace = drive(api, 15, supervisor)
    assert trace.overrides and not trace.crashes
    assert trace.speeds[-1] == pytest.approx({"a": 12, "b": 12})


def test_a_driver_with_all_checks_off_is_kept_off_the_car_ahead():
    def scene(api):
        add(api, "slow", "WC CE", 120, speed=3)
        add(api, "agent", "WC CE", 10, speed=10, mode=32)
        api.vehicle.setSpeed("slow", 3)
        api.simulationStep()
        for name in ("slow", "agent"):
            api.vehicle.setLaneChangeMode(name, 0)
        return lambda: api.vehicle.setSpeed(
            "agent", min(max(api.vehicle.getSpeed("agent"), 10) + 0.2, 20)
        )

    assert play(scene, 20, policy="observe").crashes
    assert not play(scene, 20).crashes


def test_a_call_that_spans_many_steps_is_supervised_in_each(backend):
    expected = play(add_crossing_pair, 8, api=backend).speeds[-1]
    with simulation(backend) as api, attach(api):
        add_crossing_pair(api)
        api.simulationStep(8.0)
        assert set(api.simulation.getDepartedIDList()) == {"a", "b"}
        assert {name: api.vehicle.getSpeed(name) for name in "ab"} == expected


def test_supervises_on_after_a_reload(backend):
    with simulation(backend, net_of("t_junction")) as api, attach(api) as supervisor:
        drive(api, 1)
        api.load(arguments(CROSSROADS))
        api.vehicletype.setImperfection("DEFAULT_VEHTYPE", 0)
        add_crossing_pair(api)
        trace = drive(api, 15, supervisor)
    assert trace.overrides and not trace.crashes


def test_supervises_on_after_a_saved_state_is_loaded(backend, tmp_path):
    with simulation(backend) as api, attach(api) as supervisor:
        add_crossing_pair(api)
        drive(api, 1)
        api.simulation.saveState(str(tmp_path / "state.xml"))
        drive(api, 5)
        api.simulation.loadState(str(tmp_path / "state.xml"))
        for name in "ab":
            api.vehicle.setSpeedMode(name, 39)
        trace = drive(api, 14, supervisor)
    assert trace.overrides and not trace.crashes


def test_a_reload_while_recording_fails_at_once(backend, tmp_path):
    with simulation(backend) as api, attach(api, out=tmp_path):
        with pytest.raises(IntersafeError, match="holds one simulation"):
            api.load(arguments())
        assert not drive(api, 1).crashes


def test_a_second_simulation_never_runs_unsupervised_by_mistake(backend, tmp_path):
    with simulation(backend) as api:
        attach(api, out=tmp_path)
        drive(api, 1)
    assert load_run(tmp_path).complete
    with simulation(backend) as api, pytest.raises(IntersafeError, match=r"attach\(\) again"):
        api.simulationStep()
    assert not play(add_crossing_pair, api=backend).crashes


def test_two_labelled_connections_at_once():
    links = []
    for label in ("supervised", "plain"):
        traci.start([program("sumo"), *arguments()], label=label)
        links.append(traci.getConnection(label))
        links[-1].vehicletype.setImperfection("DEFAULT_VEHTYPE", 0)
        add_crossing_pair(links[-1])
    with attach(links[0]):
        crashed = [bool(drive(link, 10).crashes) for link in links]
    for link in links:
        link.close()
    assert crashed == [False, True]


def test_the_users_subscriptions_are_left_alone():
    speed = traci.constants.VAR_SPEED
    with simulation(traci) as api, attach(api):
        add_crossing_pair(api)
        api.vehicle.subscribe("a", [speed])
        drive(api, 3)
        assert api.vehicle.getAllSubscriptionResults() == {"a": {speed: pytest.approx(13.89)}}


def test_a_vehicle_may_be_removed_in_the_middle_of_an_override(backend, tmp_path):
    with simulation(backend) as api, attach(api, out=tmp_path) as supervisor:
        add_crossing_pair(api)
        while not supervisor.overrides:
            api.simulationStep()
        api.vehicle.remove(next(iter(supervisor.overrides)))
        assert len(drive(api, 5).speeds[-1]) == 1
    assert len(load_run(tmp_path).trips) == 2


def test_only_the_chosen_junctions_are_supervised():
    assert play(add_crossing_pair, junctions=["N"]).crashes
    assert not play(add_crossing_pair, junctions="C").crashes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"policy": "cordinated"}, "Did you mean 'coordinated'"),
        ({"junctions": ["X"]}, "no junction 'X'"),
        ({"equipped": 50}, "equipped must be from 0 to 1"),
        ({"position_noise": float("nan")}, "position_noise must be"),
        ({"thresholds": "sssm"}, "no threshold preset"),
    ],
)
def test_a_wrong_option_is_named_and_leaves_nothing_attached(options, message):
    with simulation(libsumo) as api:
        with pytest.raises(IntersafeError, match=message):
            attach(api, **options)
        attach(api).close()


def test_what_cannot_be_supervised_is_refused(backend):
    with pytest.raises(IntersafeError, match="no simulation is running"):
        attach(backend)
    with simulation(backend, CROSSROADS, "--mesosim"), pytest.raises(IntersafeError, match="mesos"):
        attach(backend)
    with simulation(backend), attach(backend), pytest.raises(IntersafeError, match="already"):
        attach(backend)


def test_an_error_from_sumo_is_not_taken_for_an_arrival(monkeypatch):
    def refuse(*_):
        raise libsumo.TraCIException("Parameter 'x' is not supported")

    with simulation() as api, attach(api):
        add_crossing_pair(api)
        monkeypatch.setattr(libsumo.vehicle, "getParameter", refuse)
        with pytest.raises(libsumo.TraCIException, match="not supported"):
            drive(api, 1)


def test_a_connection_without_a_label_guards_no_other():
    def connect():
        port = sumolib.miscutils.getFreeSocketPort()
        command = [program("sumo"), "-n", CROSSROADS, "--no-step-log", "--remote-port", str(port)]
        return traci.connect(port, proc=subprocess.Popen(command))

    supervised, other = connect(), connect()
    attach(supervised, policy="observe")
    supervised.close()
    other.simulationStep()
    assert other.simulation.getTime() == 1
    other.close()
