"""Human errors: who makes them, what comes of them, and what a policy may know."""

import libsumo
import pytest
from helpers import CROSSROADS, add, drive, play, rebuilt, simulation, write_flows

from sumo_intersafe import IntersafeError, attach, load_run
from sumo_intersafe.drivers.mistakes import draw_error
from sumo_intersafe.settings import Settings

OVERLOOK = {"overlook": 1}


def meeting(lead=0.0):
    """b must give way to a. If it does not, and a has no lead, they collide."""

    def scene(api):
        add(api, "a", "WC CE", 150 + lead, mode=31)
        add(api, "b", "SC CN", 150, mode=31)

    return scene


def outcome(folder, scene, *options, seconds=20, **settings):
    trace = play(scene, seconds, *options, out=folder, overwrite=True, **settings)
    assert not trace.impossible
    return load_run(folder)


def test_one_number_is_split_by_the_published_shares():
    chances = Settings(errors=0.642).error_chances()
    kinds = [draw_error(chances, 1, str(number), "C")[0] for number in range(60_000)]
    shares = {kind: kinds.count(kind) / len(kinds) for kind in chances}
    published = {
        "overlook": 0.441,
        "obstructed_view": 0.078,
        "misjudged_gap": 0.055,
        "red_light": 0.068,
    }
    assert shares == pytest.approx(published, abs=0.008)


def test_an_overlooked_foe_is_sometimes_hit_and_mostly_missed(tmp_path):
    runs = [
        outcome(tmp_path, meeting(lead), policy="observe", errors=OVERLOOK)
        for lead in range(-24, 13, 3)
    ]
    crashed = [run for run in runs if len(run.collisions)]
    assert 0 < len(crashed) < len(runs) / 2
    (crash,), errors = crashed[0].collisions.itertuples(), crashed[0].errors.set_index("vehicle")
    assert (crash.crash_type, crash.error, crash.error_by) == ("SCP", "overlook", "b")
    assert errors.other["b"] == "a" and errors.other.isna()["a"]
    assert any(7 in set(run.trips.hardest_braking) for run in runs)


@pytest.mark.parametrize("step", [0.1, 0.25])
def test_the_supervisor_prevents_each_of_them(tmp_path, step):
    runs = [
        outcome(tmp_path, meeting(lead), errors=OVERLOOK, step=step) for lead in range(-24, 13, 3)
    ]
    assert all(run.collisions.empty for run in runs) and any(len(run.overrides) for run in runs)


@pytest.mark.parametrize("policy", ["supervisor", "gentle", "warn", "aeb"])
def test_a_policy_treats_traffic_alike_until_the_error_shows_in_its_motion(policy):
    def steps(errors):
        found = []
        with simulation() as api, attach(api, policy=policy, errors=errors) as guard:
            meeting(-9)(api)
            for _ in range(90):
                api.simulationStep()
                known = guard._session.pilot and guard._session.pilot.controller.traffic.tracked
                habits = [one.habits for one in known.values()] if known else []
                found.append(
                    ([api.vehicle.getSpeed(n) for n in "ab"], dict(guard.overrides), habits)
                )
        return found

    without, with_error = steps(0), steps(OVERLOOK)
    shows = next(n for n in range(90) if without[n][0] != with_error[n][0])
    assert shows > 40 and without[:shows] == with_error[:shows]
    assert without[shows][1:] == with_error[shows][1:]
    assert any(overrides for _, overrides, _ in with_error[shows:])


def test_errors_are_the_same_under_every_policy_and_step(tmp_path):
    options, drawn = ("-r", write_flows(tmp_path, rate=0.03, end=60)), []
    routes = tmp_path / "flows.rou.xml"
    routes.write_text(routes.read_text().replace("exp(0.03)", "25"))
    for policy, step in ("observe", 0.1), ("supervisor", 0.25), ("aeb", 0.5):
        errors = outcome(
            tmp_path / "run",
            lambda api: None,
            *options,
            seconds=200,
            policy=policy,
            step=step,
            errors=0.5,
        ).errors
        drawn.append(sorted(zip(errors.vehicle, errors.junction, errors.kind, strict=True)))
    assert len(drawn[0]) > 8 and drawn[0] == drawn[1] == drawn[2]


@pytest.mark.parametrize(("red_for", "runs_it"), [(1, True), (4, False)])
def test_a_driver_runs_a_light_only_just_after_red(tmp_path, red_for, runs_it):
    net = rebuilt(tmp_path, junction="traffic_light")
    with simulation(libsumo, net) as api, attach(api, policy="observe", errors={"red_light": 1}):
        lights, arrives = api.trafficlight, 10
        links = len(lights.getRedYellowGreenState("C"))
        add(api, "a", "WC CE", 239.6 - 13.89 * arrives, mode=31)
        for letter, until in ("G", arrives - red_for - 3), ("y", arrives - red_for), ("r", 18):
            lights.setRedYellowGreenState("C", letter * links)
            trace = drive(api, until - api.simulation.getTime())
        assert (api.vehicle.getRoadID("a") == "CE") == runs_it and not trace.impossible
        assert not runs_it or api.vehicle.getTypeID("a") == "DEFAULT_VEHTYPE"


@pytest.mark.parametrize("hidden", [True, False])
def test_a_turner_overlooks_only_a_foe_that_another_vehicle_hides(tmp_path, hidden):
    def scene(api):
        api.vehicletype.copy("DEFAULT_VEHTYPE", "lorry")
        api.vehicletype.setLength("lorry", 16)
        api.vehicletype.setWidth("lorry", 2.5)
        add(api, "turner", "WC CN", 180, lane=1, mode=31)
        add(api, "oncoming", "EC CW", 150, mode=31)
        if hidden:
            add(api, "lorry", "EC CS", 239, speed=0, lane=1, kind="lorry")
            api.vehicle.setSpeed("lorry", 0)

    errors = outcome(tmp_path, scene, policy="observe", errors={"obstructed_view": 1}).errors
    assert errors.other.dropna().tolist() == ["oncoming"] * hidden


def test_a_driver_under_the_users_commands_makes_no_error(tmp_path):
    def scene(api):
        meeting()(api)
        api.vehicle.setSpeed("b", 13)

    assert outcome(tmp_path, scene, policy="observe", errors=OVERLOOK).errors.vehicle.tolist() == [
        "a"
    ]


def test_close_gives_drivers_their_sight_back():
    with simulation() as api:
        with attach(api, policy="observe", errors=OVERLOOK):
            meeting()(api)
            while api.simulation.getTime() < 1 or not api.vehicle.getParameter(
                "b", "junctionModel.ignoreIDs"
            ):
                api.simulationStep()
        assert [api.vehicle.getParameter(n, "junctionModel.ignoreIDs") for n in "ab"] == ["", ""]


def test_attach_makes_a_share_of_drivers_reckless(tmp_path):
    routes = write_flows(tmp_path, rate=0.2)
    with simulation(libsumo, CROSSROADS, "-r", routes) as api, attach(api, reckless=0.5):
        drive(api, 20)
        modes = list(map(api.vehicle.getSpeedMode, api.vehicle.getIDList()))
    assert set(modes) == {31, 39} and 0.3 < modes.count(39) / len(modes) < 0.7


@pytest.mark.parametrize(
    ("errors", "message"),
    [
        (1.5, "errors must be from 0 to 1"),
        ("many", "errors must be a number"),
        ({"overlok": 0.1}, "Did you mean 'overlook'"),
        ({"overlook": 0.7, "red_light": 0.7}, "add up to 1.4"),
    ],
)
def test_bad_chances_are_refused(errors, message):
    with pytest.raises(IntersafeError, match=message):
        Settings(errors=errors)
