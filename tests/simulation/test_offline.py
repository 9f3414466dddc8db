"""`intersafe measure` against the live run that wrote the data."""

import pytest
from helpers import CROSSROADS, config_of, intersafe, net_of

from sumo_intersafe import IntersafeError, load_run
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.offline.measuring import measure_fcd
from sumo_intersafe.simulation.running.runner import run_scenario
from sumo_intersafe.simulation.running.scenario import Scenario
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
        ("", (0, 10), "without --device.fcd.period"),
        ("", (0,), "fewer than two time steps"),
    ],
)
def test_data_that_cannot_be_measured_is_refused(tmp_path, car, times, message):
    steps = "".join(f'<timestep time="{time}">{car}</timestep>' for time in times)
    (tmp_path / "f.xml").write_text(f"<fcd-export>{steps}</fcd-export>")
    with pytest.raises(IntersafeError, match=f"f.xml: .*{message}"):
        measured(tmp_path / "f.xml", CROSSROADS, tmp_path / "run")


def test_the_command_names_a_file_that_is_no_such_data(tmp_path):
    error = intersafe(
        "measure", net_of("corridor"), CROSSROADS, "--out", tmp_path / "run", fails=True
    )
    assert "corridor.net.xml: not floating car data" in error and not (tmp_path / "run").exists()
