"""What changes at run time reaches the controller and the recorder."""

import libsumo
import pytest
import traci
from helpers import CROSSROADS, add, add_crossing_pair, drive, play, simulation

from sumo_intersafe import attach, load_run

SIGN = '<variableSpeedSign id="s" lanes="WC_0 SC_0"><step time="1" speed="25"/></variableSpeedSign>'


def additional(folder, text):
    (folder / "a.xml").write_text(f"<additional>{text}</additional>")
    return "-a", folder / "a.xml"


@pytest.mark.filterwarnings("error:sumo_intersafe")
@pytest.mark.parametrize("by", ["call", "sign"])
def test_a_raised_speed_limit(backend, by, tmp_path):
    def scene(api):
        for lane in "WC_0", "SC_0":
            api.lane.setMaxSpeed(lane, 5)
        add_crossing_pair(api, lead=1, position=0)
        for name in "ab":
            api.vehicle.setLaneChangeMode(name, 0)
        api.simulationStep(0.5)
        for lane in ("WC_0", "SC_0") if by == "call" else ():
            api.lane.setMaxSpeed(lane, 25)

    options = additional(tmp_path, SIGN * (by == "sign"))
    assert play(scene, 20, *options, api=backend, policy="observe").crashes
    trace = play(scene, 20, *options, api=backend)
    assert not trace.crashes and trace.hardest < 4.51


def test_a_lane_that_is_closed_and_opened_again():
    def scene(api):
        add_crossing_pair(api)
        for time, allowed in (1.0, "bus"), (3.0, "passenger"):
            api.simulationStep(time)
            api.edge.setAllowed("CN", [allowed])
            api.vehicle.updateBestLanes("b")

    assert play(scene, policy="observe").crashes
    assert not play(scene).crashes


@pytest.mark.parametrize("domain", ["vehicle", "vehicletype"])
def test_a_new_size(backend, domain, tmp_path):
    def scene(api):
        add_crossing_pair(api, lead=-12)
        api.simulationStep(1.0)
        getattr(api, domain).setLength("a" if domain == "vehicle" else "DEFAULT_VEHTYPE", 14)

    assert play(scene, api=backend, policy="observe", out=tmp_path).crashes
    assert load_run(tmp_path).collisions.seen_by.tolist() == ["both"]
    assert not play(scene, api=backend).crashes


def test_an_acceleration_profile_limits_the_backup(tmp_path):
    slow = '<vType id="t" length="12" sigma="0" speedTable="0 30" maxAccelProfile="0.8 0.8"/>'

    def scene(api):
        add(api, "a", "SC CN", 232, speed=0, kind="t")
        add(api, "b", "WC CE", 150)

    trace = play(scene, 15, *additional(tmp_path, slow))
    assert trace.overrides and not trace.crashes and trace.hardest < 4.51


def test_a_mode_that_a_device_sets_is_handed_back(tmp_path):
    blue = (
        '<vType id="t" vClass="emergency"><param key="has.bluelight.device" value="true"/></vType>'
    )
    with simulation(libsumo, CROSSROADS, *additional(tmp_path, blue)) as api:
        with attach(api, policy="coordinated") as supervisor:
            api.route.add("r", ["SC", "CN"])
            api.vehicle.add("blue", "r", "t", departPos="150", departSpeed="13")
            add(api, "car", "WC CE", 165)
            assert not drive(api, 12, supervisor).crashes
        assert api.vehicle.getSpeedMode("blue") == 7


def test_an_id_that_is_used_again_starts_afresh(backend, tmp_path):
    with simulation(backend) as api, attach(api, out=tmp_path) as supervisor:
        add_crossing_pair(api)
        for name in "ab":
            api.vehicle.setSpeed(name, 2)
        drive(api, 0.5)
        for name, position in ("a", "159.6"), ("b", "150"):
            api.vehicle.remove(name)
            api.vehicle.add(
                name, f"route of {name}", departPos=position, departSpeed="max", departLane="0"
            )
            api.vehicle.setSpeedMode(name, 39)
        trace = drive(api, 15, supervisor)
    assert trace.overrides and not trace.crashes
    assert trace.speeds[-1] == pytest.approx({"a": 13.89, "b": 13.89})
    assert sorted(load_run(tmp_path).trips.vehicle) == list("aabb")


@pytest.mark.parametrize("call", [("changeLaneRelative", 1, 3.0), ("changeSublane", 3.2)])
def test_every_lane_command_is_shielded(backend, call):
    def scene(api):
        for name, lane in ("a", 0), ("b", 1):
            add(api, name, "WC CE", 180 + 2 * lane, lane=lane)
            api.vehicle.setLaneChangeMode(name, 0)
        api.simulationStep(3.5 if call[0] == "changeSublane" else 4.8)
        getattr(api.vehicle, call[0])("a", *call[1:])

    options = ("--lateral-resolution", 0.8) * (call[0] == "changeSublane")
    assert play(scene, 5, *options, api=backend, policy="observe").crashes
    assert not play(scene, 5, *options, api=backend).crashes


def co_simulation(api, lead=0.0):
    add_crossing_pair(api, lead)
    api.simulationStep()
    x, y = api.vehicle.getPosition("a")
    return lambda: api.vehicle.moveToXY("a", "", 0, x + 13.89 * api.simulation.getTime(), y, 90, 1)


def test_the_others_give_way_to_a_vehicle_that_is_placed_in_each_step(backend):
    assert play(co_simulation, 10, api=backend, policy="observe").crashes
    trace = play(co_simulation, 10, api=backend)
    assert not trace.crashes and {name for name, _ in trace.overrides} == {"b"}


def test_a_vehicle_that_is_placed_in_each_step_is_measured(tmp_path):
    play(lambda api: co_simulation(api, -20), 12, policy="observe", out=tmp_path / "placed")
    play(lambda api: add_crossing_pair(api, -20), 12, policy="observe", out=tmp_path / "driven")
    placed, driven = (load_run(tmp_path / name) for name in ("placed", "driven"))
    assert placed.encounters.pet.item() == pytest.approx(driven.encounters.pet.item(), abs=0.11)
    assert placed.trips.set_index("vehicle").equipped.to_dict() == {"a": False, "b": True}


@pytest.mark.parametrize("equipped", [["a"], "a", lambda name: name == "a"])
def test_equipped_takes_ids_or_a_function(equipped, tmp_path):
    trace = play(add_crossing_pair, equipped=equipped, out=tmp_path)
    assert not trace.crashes and {name for name, _ in trace.overrides} == {"a"}
    assert load_run(tmp_path).summary["settings"]["equipped"] in (["a"], "function <lambda>")


@pytest.mark.parametrize(
    ("kind", "function", "values"),
    [
        ("jumped", "moveTo", ("WC_0", 225.0)),
        ("too fast", "setPreviousSpeed", (20.0,)),
        ("stopped short", "setPreviousSpeed", (0.0,)),
        ("unannounced", "remove", ()),
    ],
)
def test_a_change_behind_our_back_is_counted_and_warned_of_once(kind, function, values, tmp_path):
    unseen = getattr(libsumo._libsumo, f"vehicle_{function}")
    with simulation(libsumo) as api, attach(api, out=tmp_path) as supervisor:
        add_crossing_pair(api, lead=-60, position=200)
        drive(api, 0.5)
        with pytest.warns(RuntimeWarning, match=f"'a' .*{kind}") as warned:
            unseen("a", *values)
            drive(api, 5)
    assert len(warned) == 1
    assert load_run(tmp_path).summary["surprises"] == supervisor.surprises == {kind: 1}


def test_a_vehicle_that_wakes_up_late_is_a_surprise():
    unseen = libsumo._libsumo.vehicle_moveTo
    with simulation(libsumo) as api, attach(api) as supervisor:
        add(api, "a", "WC CE", 10)
        drive(api, 1)
        unseen("a", "WC_0", 200.0)
        with pytest.warns(RuntimeWarning, match="seen late"):
            drive(api, 12)
    assert supervisor.surprises == {"seen late": 1}


@pytest.mark.parametrize("api", [libsumo, traci], ids=["libsumo", "traci"])
def test_a_commanded_vehicle_that_is_never_inserted_is_forgotten(api, tmp_path):
    def scene(api):
        add_crossing_pair(api)
        for name in ("standing", "given up"):
            add(api, name, "WC CE", 5, speed=0)
            api.vehicle.setSpeed(name, 0)
        api.vehicle.setStop("given up", "CE", 50, 0, 5)
        api.vehicle.changeLane("given up", 0, 20)

    trace = play(scene, 35, "--max-depart-delay", 2, api=api, out=tmp_path)
    assert trace.arrived == 2 and not trace.crashes


@pytest.mark.filterwarnings("error:sumo_intersafe")
def test_a_sign_that_lifts_the_limit_right_before_the_junction_is_no_surprise(tmp_path):
    steps = '<step time="0" speed="4"/><step time="6" speed="14"/>'
    sign = f'<variableSpeedSign id="s" lanes="WC_0 WC_1 SC_0 SC_1">{steps}</variableSpeedSign>'

    def scene(api):
        add(api, "a", "WC CE", 214, speed=4)
        add(api, "b", "SC CN", 205, speed=4)

    trace = play(scene, 15, *additional(tmp_path, sign), step=1)
    assert trace.of("a")[4] < 5 < trace.of("a")[7] and not trace.crashes
