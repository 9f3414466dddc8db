"""`intersafe measure` against the live run that wrote the data."""

import pytest
from helpers import CROSSROADS, config_of, intersafe, net_of, routes_file

from sumo_intersafe import IntersafeError, load_run
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.offline.measuring import measure_fcd
from sumo_intersafe.simulation.running.programs import call
from sumo_intersafe.simulation.running.runner import run_scenario
from sumo_intersafe.simulation.running.scenario import Scenario, write_config
from sumo_intersafe.thresholds import Thresholds

CAR = '<vehicle id="v" type="{}" x="-200" y="-4.8" angle="90" speed="0" pos="50" lane="{}"/>'


def measured(fcd, given, out):
    measure_fcd(fcd, given, Settings("observe"), Thresholds(), out, False)
    return load_run(out)


@pytest.mark.parametrize(
    ("name", "suffix"),
    [
        ("crossroads", "xml.gz"),
        ("crossroads", "parquet"),
        ("crosswalks", "csv"),
        ("crosswalks", "xml"),
    ],
)
def test_the_data_gives_the_live_runs_collisions_and_serious_near_misses(tmp_path, name, suffix):
    fcd = tmp_path / f"fcd.{suffix}"
    extra = "--fcd-output", str(fcd), "--precision", "4", "--scale", "2"
    run_scenario(
        Scenario(config_of(name), 1.0, 150, seed=3, extra=extra),
        Settings("observe"),
        tmp_path / "live",
    )
    runs = load_run(tmp_path / "live"), measured(fcd, config_of(name), tmp_path / "data")
    crashes = [
        {frozenset(p) for p in r.collisions[["vehicle_a", "vehicle_b"]].values} for r in runs
    ]
    serious = [
        r.encounters.query("severity == 'serious'")[["vehicle_a", "vehicle_b"]].values.tolist()
        for r in runs
    ]
    assert crashes[0] == crashes[1] != set() and serious[0] == serious[1] != []
    assert runs[1].complete and runs[1].summary["mean_delay"] is None


@pytest.mark.parametrize(
    ("car", "times", "message"),
    [
        (CAR.replace('angle="90"', ""), (0, 1), "has no 'angle'.*--fcd-output.attributes"),
        (CAR.format("lorry", "WC_0"), (0, 1), "size of the type 'lorry' is unknown"),
        (CAR.format("DEFAULT_VEHTYPE", "elsewhere_0"), (0, 1), "has the lane 'elsewhere_0'"),
        (CAR.format("DEFAULT_VEHTYPE", "SC_0"), (0, 1), "without --fcd-output.geo"),
        (CAR.format("DEFAULT_VEHTYPE", "WC_0").replace('"90"', '"nan"'), (0, 1), "NaN"),
        (CAR.format("DEFAULT_VEHTYPE", "WC_0").replace('"50"', '"500"'), (0, 1), "not on its lane"),
        ("", (0, 1), "no vehicle on a lane"),
        ("", (0, 10), "without --device.fcd.period"),
        ("", (0,), "fewer than two time steps"),
    ],
)
def test_data_that_cannot_be_measured_is_refused(tmp_path, car, times, message):
    steps = "".join(f'<timestep time="{time}">{car}</timestep>' for time in times)
    (tmp_path / "f.xml").write_text(f"<fcd-export>{steps}</fcd-export>")
    with pytest.raises(IntersafeError, match=f"f.xml: .*{message}"):
        measured(tmp_path / "f.xml", CROSSROADS, tmp_path / "run")
    assert not (tmp_path / "run").exists()


def simulated(folder, name, *options):
    """Return a scenario of buses whose type inherits its size, and its data."""
    routes = routes_file(
        folder,
        '<vType id="coach" vClass="bus" length="14"/><vType id="line" refId="coach"/>'
        '<flow id="f" type="line" from="WC" to="CE" period="4"/>',
    )
    files = {"net-file": str(CROSSROADS), "route-files": str(routes)}
    config = write_config(folder / "own.sumocfg", files)
    ending = "--end", "90", "--step-length", "0.1", "--fcd-output", folder / name
    call("sumo", "-c", config, *ending, *options, about=config)
    return folder / name, config


@pytest.mark.parametrize(
    ("name", "options", "caveat"),
    [
        ("f.xml", (), None),
        ("f.xml", ("--device.fcd.probability", "0.5"), "written with --device.fcd.probability"),
        ("f.csv", ("--device.fcd.probability", "0.5"), "lacks at least"),
        ("f.xml", ("--device.fcd.period", "1"), "period of 1 s"),
        ("f.csv", ("--device.fcd.period", "2"), "period of 2 s"),
    ],
)
def test_what_makes_the_data_incomplete_or_coarse_is_named(tmp_path, name, options, caveat):
    caveats = measured(*simulated(tmp_path, name, *options), tmp_path / "run").summary["caveats"]
    assert [caveat in one for one in caveats] == [True] * bool(caveat)


def test_sparse_data_has_the_live_clock_and_inherited_sizes(tmp_path):
    times = []
    for period in "0.1", "1":
        fcd, config = simulated(tmp_path, "f.xml", "--device.fcd.period", period)
        settings = Settings("observe", trajectories=True)
        measure_fcd(fcd, config, settings, Thresholds(), tmp_path / "run", True)
        tracks = load_run(tmp_path / "run").tracks.query("vehicle == 'f.0'")
        times.append(tracks.set_index("time").x)
        assert set(tracks.length) == {14}
    assert times[1].tolist() == pytest.approx(times[0][times[1].index].tolist())


def test_a_refusal_leaves_an_earlier_run_as_it_was(tmp_path):
    fcd, config = simulated(tmp_path, "f.xml")
    before = measured(fcd, config, tmp_path / "run").summary
    fcd.write_text(fcd.read_text()[:-2000])
    error = intersafe("measure", fcd, config, "--out", tmp_path / "run", "--overwrite", fails=True)
    assert "cut off" in error and load_run(tmp_path / "run").summary == before


def test_the_command_names_a_file_that_is_no_such_data(tmp_path):
    error = intersafe(
        "measure", net_of("corridor"), CROSSROADS, "--out", tmp_path / "run", fails=True
    )
    assert "corridor.net.xml: not floating car data" in error and not (tmp_path / "run").exists()
