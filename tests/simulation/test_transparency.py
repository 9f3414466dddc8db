"""Under `observe`, no TraCI call behaves differently; and nothing is left behind."""

import gc
import os
import random
import subprocess
import sys

import libsumo
import pytest
import traci
from helpers import CROSSROADS, add, add_crossing_pair, arguments, drive, simulation, write_flows
from traci import constants as tc

from sumo_intersafe import IntersafeError, attach, load_run
from sumo_intersafe.simulation.backends import calls, options
from sumo_intersafe.simulation.running.programs import program

# A setter that is new to SUMO fails the test below until it has been thought about and listed.
READ_ANEW = """changeTarget copy deactivateGapControl dispatchTaxi insertStop openGap replaceStop
requestToC rerouteEffort rerouteParkingArea rerouteTraveltime resume setAccel setActionStepLength
setApparentDecel setBoardingDuration setDecel setEmergencyDecel setEmissionClass setHeight
setImpatience setImperfection setLateralAlignment setLength setMass setMaxSpeed setMaxSpeedLat
setMinGap setMinGapLat setParameter setPreviousSpeed setRoute setRouteID setRoutingMode setScale
setShapeClass setSpeedDeviation setSpeedFactor setStop setStopParameter setTau setType
setVehicleClass setVia setWidth updateBestLanes setAllowed setDisallowed setFriction
setChangePermissions addConstraint removeConstraints swapConstraints updateConstraints
setCompleteRedYellowGreenDefinition setNemaCycleLength setNemaMaxGreens setNemaOffset setNemaSplits
setPhase setPhaseDuration setPhaseName setProgram setProgramLogic setRedYellowGreenState"""
BUILT_ON_OTHERS = """addFull addLegacy setBusStop setChargingStationStop setContainerStop
setLinkState setParkingAreaStop couldChangeLane wantsAndCouldChangeLane"""
READ_IN_EACH_STEP_OR_NEVER = """busstop calibrator chargingstation gui inductionloop junction
lanearea meandata multientryexit overheadwire parkingarea person poi polygon rerouter route
routeprobe simulation variablespeedsign"""


def test_every_setter_of_the_back_end_is_classified(backend):
    names = {domain.__name__ for domain in libsumo.DOMAINS}
    assert names == {*calls.WATCHED, *READ_IN_EACH_STEP_OR_NEVER.split()}
    known = {*calls.COMMANDS, *calls.MOVES, *READ_ANEW.split(), *BUILT_ON_OTHERS.split()}
    for name in calls.WATCHED:
        domain = getattr(backend, name)
        functions = [f for f in dir(domain) if f[0].islower() and callable(getattr(domain, f))]
        assert set(filter(calls.changes_something, functions)) - known == set()


def test_every_event_getter_is_added_up():
    getters = {name for name in dir(libsumo.simulation) if name.endswith(("IDList", "Number"))}
    states = {"getBusStopIDList", "getBusStopWaitingIDList", "getMinExpectedNumber"}
    assert getters - states == set(calls.EVENTS)


def random_program(api, seed):
    """Yield all that a user's program sees, errors included."""
    draw, vehicle, sim = random.Random(seed), api.vehicle, api.simulation

    class Listener(api.StepListener):
        def step(self, t=0):
            heard.append((t, vehicle.getIDCount()))
            for name in vehicle.getIDList()[:2]:
                vehicle.setSpeedFactor(name, 1.05)
            return True

    def half_steps():
        api.executeMove()
        seen = sim.getDepartedIDList()
        api.simulationStep()
        return seen

    def replace(name):
        if name in vehicle.getAllSubscriptionResults():
            vehicle.unsubscribe(name)
        vehicle.remove(name, reason=2)
        vehicle.add(name, "r", departPos="50")

    heard, listener = [], api.addStepListener(Listener())
    api.route.add("r", ["WC", "CE"])
    api.simulationStep()  # until then, libsumo shows the last simulation's subscriptions
    everyone = "", tc.CMD_GET_VEHICLE_VARIABLE, 1e4
    actions = [
        *[lambda _: bool(api.simulationStep()) and None] * 4,
        lambda _: bool(api.simulationStep(sim.getTime() + draw.uniform(-0.5, 4))) and None,
        lambda _: half_steps(),
        lambda v: vehicle.setSpeed(v, draw.choice([-1, 5, 12])),
        lambda v: vehicle.slowDown(v, speed=3, duration=2),
        lambda v: vehicle.setSpeedMode(v, 39),
        lambda v: vehicle.setStop(v, vehicle.getRoute(v)[-1], pos=100, duration=1),
        lambda v: vehicle.changeLaneRelative(v, draw.choice([-1, 1]), 2),
        lambda v: vehicle.setLength(v, 6),
        replace,
        lambda v: vehicle.moveTo(v, vehicle.getRoute(v)[0] + "_0", pos=draw.uniform(10, 200)),
        lambda v: vehicle.subscribe(v, [tc.VAR_SPEED, tc.VAR_SPEEDSETMODE]),
        lambda _: vehicle.setSpeed("nobody", 1),
        lambda _: sim.subscribe([tc.VAR_DEPARTED_VEHICLES_IDS, tc.VAR_ARRIVED_VEHICLES_NUMBER]),
        lambda _: sim.subscribeContext(*everyone, [tc.VAR_SPEED]),
        lambda _: api.edge.setMaxSpeed("SC", draw.uniform(8, 20)),
        lambda _: api.vehicletype.setMinGap("DEFAULT_VEHTYPE", 2),
    ]  # fmt: skip
    for _ in range(250):
        try:
            yield draw.choice(actions)(draw.choice([*vehicle.getIDList(), "nobody"]))
        except Exception as error:
            yield type(error).__name__, str(error)
        yield sim.getTime(), heard[-1:], [getattr(sim, getter)() for getter in calls.EVENTS]
        yield [(name, vehicle.getPosition(name)) for name in vehicle.getIDList()]
        yield repr((sim.getAllSubscriptionResults(), sim.getAllContextSubscriptionResults()))
        yield repr(vehicle.getAllSubscriptionResults())
    api.removeStepListener(listener)


@pytest.mark.filterwarnings("error:sumo_intersafe")
@pytest.mark.parametrize("seed", range(4))
def test_a_random_program_sees_the_same_with_and_without_us(backend, seed, tmp_path):
    routes = write_flows(tmp_path, rate=0.03)
    with simulation(backend, CROSSROADS, "-r", routes, step=0.5) as api:
        expected = list(random_program(api, seed))
    with simulation(backend, CROSSROADS, "-r", routes, step=0.5) as api:
        with attach(api, policy="observe", out=tmp_path / "run"):
            assert list(random_program(api, seed)) == expected
        run = load_run(tmp_path / "run")
        assert run.complete and len(run.steps) == api.simulation.getTime() / 0.5


@pytest.mark.filterwarnings("ignore:sumo_intersafe")
@pytest.mark.parametrize("seed", range(3))
def test_a_random_program_raises_nothing_but_sumos_errors_when_supervised(backend, seed, tmp_path):
    routes = write_flows(tmp_path, rate=0.03)
    with simulation(backend, CROSSROADS, "-r", routes, step=0.5) as api, attach(api):
        seen = list(random_program(api, seed))[::5]
    errors = {one[0] for one in seen if one and isinstance(one[0], str) and "Error" in one[0]}
    assert errors == set()


def test_close_leaves_nothing_behind(backend):
    def state():
        owners = [libsumo._libsumo, traci.connection.Connection, traci.simulation]
        owners += [traci.getConnection()] if backend is traci else []
        return [{k: v for k, v in vars(o).items() if callable(v)} for o in owners]

    with simulation(backend) as api:
        before, frozen = state(), gc.get_freeze_count()
        with attach(api):
            add_crossing_pair(api)
            drive(api, 6)
        api.simulationStep()
        assert (state(), gc.get_freeze_count()) == (before, frozen)
        assert not api.simulation.getAllContextSubscriptionResults()


def test_guards_of_simulations_that_end_together_do_not_pile_up():
    plain = traci.connection.Connection.simulationStep
    for _ in range(2):
        supervisors = []
        for label in "ab":
            traci.start([program("sumo"), *arguments()], label=label)
            supervisors.append(attach(traci, policy="observe"))
        for label in "ab":
            traci.getConnection(label).close()
        assert traci.connection.Connection.simulationStep.__wrapped__ is plain
    for supervisor in supervisors:
        supervisor.close()
    assert traci.connection.Connection.simulationStep is plain


def test_modes_read_back_as_the_user_set_them(backend):
    modes, seen = (tc.VAR_SPEEDSETMODE, tc.VAR_LANECHANGE_MODE), set()
    with simulation(backend) as api, attach(api) as supervisor:
        add_crossing_pair(api)
        api.simulationStep()
        for name in "ab":
            api.vehicle.setSpeedMode(name, 33)
            api.vehicle.subscribe(name, modes)

        def look():
            for name in "ab":
                seen.add((api.vehicle.getSpeedMode(name), api.vehicle.getLaneChangeMode(name)))
                seen.add(tuple(map(api.vehicle.getSubscriptionResults(name).get, modes)))

        assert drive(api, 8, supervisor, look).overrides
    assert seen == {(33, 1621)}


def test_steps_that_bypass_us_raise_an_error_and_spoil_the_record(tmp_path):
    native = libsumo._libsumo.simulation_step
    with simulation(libsumo) as api:
        with pytest.raises(IntersafeError, match="bypassed"), attach(api, out=tmp_path / "a"):
            native(0.0)
            api.simulationStep()
        with pytest.raises(IntersafeError, match="bypassed"), attach(api, out=tmp_path / "b"):
            native(0.0)
    assert not load_run(tmp_path / "a").complete and not load_run(tmp_path / "b").complete


@pytest.mark.parametrize("loop", ["bound early", "half steps"])
def test_every_way_to_step_is_supervised(backend, loop):
    with simulation(backend) as api:
        step = (traci.getConnection() if api is traci else api).simulationStep
        with attach(api) as supervisor:
            add_crossing_pair(api)
            for _ in range(100):
                if loop == "half steps":
                    api.executeMove()
                step()
                assert not api.simulation.getCollisions()
    assert supervisor.totals.overrides and supervisor.totals.cost > 0


def test_options_are_read_in_every_spelling(tmp_path, monkeypatch):
    monkeypatch.setenv("NETS", str(CROSSROADS.parent))
    (tmp_path / "c.sumocfg").write_text('<c><n value="${NETS}/crossroads.net.xml"/></c>')
    spelt = ["-H", "--lanechange.duration", "0:00:03", "--step-method.ballistic=yes"]
    libsumo.start(
        ["sumo", "-c", str(tmp_path / "c.sumocfg"), "--device.rerouting.probability=1", *spelt]
    )
    with attach(libsumo) as supervisor:
        add(libsumo, "a", "WC CE", 200)
        libsumo.simulationStep(3.0)
        assert supervisor._session.pilot.controller.tables.rules.ballistic
    libsumo.close()
    assert options.seconds("1:00:01:02.5") == 86462.5


def test_what_sumo_drops_at_run_time_is_refused(backend):
    refusal = pytest.raises(IntersafeError, match="no internal lanes")
    with simulation(backend, CROSSROADS, "--no-internal-links"), refusal:
        attach(backend)


@pytest.mark.parametrize("version", ["SUMO 1.21.0", "SUMO v1_9_2+0042-abc", "SUMO 2.0.0"])
def test_a_sumo_that_is_untested_is_refused_by_name(version):
    with pytest.raises(IntersafeError, match=r"^SUMO \S+ is not supported: .* and 1\.28"):
        options.check_version(version)


def test_imports_print_nothing_and_the_socket_client_loads_with_libsumo_as_traci(tmp_path):
    done = subprocess.run([sys.executable, "-c", "import libsumo"], capture_output=True)
    assert done.stdout + done.stderr == b""
    command = [sys.executable, "-m", "sumo_intersafe", "run", "crossroads", "--seconds", "1"]
    command += ["--out", tmp_path, "--sumo", program("sumo")]
    subprocess.run(command, env=os.environ | {"LIBSUMO_AS_TRACI": "1"}, check=True)
    assert load_run(tmp_path).complete
