import csv
import json
import resource
import shutil
import signal
import subprocess
import time

import pytest
import traci
from helpers import (
    COMMAND,
    DATA,
    add,
    add_crossing_pair,
    config_of,
    drive,
    intersafe,
    play,
    simulation,
)

from sumo_intersafe import IntersafeError, attach, compare_runs, load_run
from sumo_intersafe.analysis.report import write_report
from sumo_intersafe.recording import recorder
from sumo_intersafe.recording.tables import SINCE_VERSION, TABLES
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.running.runner import run_scenario
from sumo_intersafe.simulation.running.scenario import Scenario

LONG_RUN = [*COMMAND, "run", "crossroads", "--reckless", "1", "--seconds", "3600", "--out"]


def test_the_same_seed_gives_the_same_tables_however_often_they_are_written(
    runs, tmp_path, monkeypatch
):
    monkeypatch.setattr(recorder, "_FLUSH_EVERY_S", 0.03)
    run_scenario(Scenario(config_of("crossroads"), 1.0, 150, seed=1), Settings(), tmp_path)
    one, other = load_run(runs / "supervised"), load_run(tmp_path)
    assert one.summary == other.summary
    for name in TABLES:
        tables = (
            getattr(run, name).drop(columns="decision_time", errors="ignore")
            for run in (one, other)
        )
        assert next(tables).equals(next(tables)), name


def test_every_override_to_accelerate_names_the_vehicle_that_it_is_for(runs):
    sped_up = load_run(runs / "supervised").overrides.query("action == 'accelerate'")
    assert set(sped_up.cause) == {"conflict"} and sped_up.other.notna().all()


def test_the_summary_agrees_with_the_tables_and_can_repeat_the_run(runs):
    for run in load_run(runs / "plain"), load_run(runs / "supervised"):
        summary = run.summary
        assert (summary["format_version"], summary["complete"], summary["seed"]) == (3, True, 1)
        assert summary["collisions"] == run.collisions.junction.notna().sum()
        assert summary["overrides"] == len(run.overrides)
        assert summary["near_misses"] == run.encounters.near_miss.sum()
        assert summary["mean_delay"] == pytest.approx(run.trips.delay.mean(), abs=1e-3)
        assert len(summary["input_hashes"]) == 3 and "sumo" in summary["versions"]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_opens(tmp_path, stop):
    with subprocess.Popen([*LONG_RUN, tmp_path], stderr=subprocess.PIPE, text=True) as process:
        summary = tmp_path / "summary.json"
        while not (summary.exists() and json.loads(summary.read_text())["seconds"] > 50):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(stop)
        assert "Traceback" not in process.stderr.read()
    run = load_run(tmp_path)
    assert process.returncode and not run.complete
    assert len(run.steps) == round(run.summary["seconds"] * 10) > 500
    assert len(run.trips) == run.summary["trips"] == run.trips.vehicle.nunique()


def test_a_run_that_cannot_be_written_says_so_and_opens(tmp_path, runs):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    done = subprocess.run(
        [*LONG_RUN, tmp_path], capture_output=True, text=True, preexec_fn=limit_file_size
    )
    assert done.returncode == 1 and "cannot write there" in done.stderr
    assert "Traceback" not in done.stderr
    run = load_run(tmp_path)
    assert not run.complete and len(run.steps) == round(run.summary["seconds"] * 10)


def test_a_run_opens_after_sumo_dies(tmp_path):
    with simulation(traci) as api:
        supervisor = attach(api, out=tmp_path)
        add_crossing_pair(api)
        drive(api, 12)
        api.getConnection()._process.kill()
        with pytest.raises(Exception, match=r"(?i)connection|pipe"), supervisor:
            drive(api, 1)
    run = load_run(tmp_path)
    assert not run.complete and len(run.steps) >= 120 and len(run.encounters) == 1


def test_a_run_is_overwritten_only_if_asked_and_other_files_stay(tmp_path):
    play(add_crossing_pair, 1, out=tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(IntersafeError, match="holds a run already"):
        play(add_crossing_pair, 2, out=tmp_path)
    assert len(load_run(tmp_path).steps) == 10
    play(add_crossing_pair, 2, out=tmp_path, overwrite=True)
    assert len(load_run(tmp_path).steps) == 20 and (tmp_path / "notes.txt").exists()


def test_ids_stay_text(tmp_path):
    names = ["007", "NA", "-32038056#3", "=1+1", "car"]

    def scene(api):
        for number, name in enumerate(names):
            add(api, name, "WC CE", 20 + 30 * number)

    play(scene, 1, out=tmp_path)
    run = load_run(tmp_path)
    assert sorted(run.trips.vehicle) == sorted(names)
    run.to_csv(tmp_path / "csv")
    with (tmp_path / "csv" / "trips.csv").open(encoding="utf-8-sig") as file:
        cells = {row["vehicle"] for row in csv.DictReader(file)}
    assert cells == {"'007", "'NA", "'-32038056#3", "'=1+1", "car"}


def test_a_version_1_run_opens_whole():
    run = load_run(DATA / "run-v1")
    assert {name: len(getattr(run, name)) for name in TABLES} == {
        "trips": 20,
        "overrides": 6,
        "encounters": 14,
        "collisions": 2,
        "steps": 600,
        "clips": 4153,
        "entries": 0,
        "signals": 0,
        "trajectories": 0,
        "flaws": 0,
        "tracks": 0,
        "errors": 0,
    }
    serious = (run.encounters.severity == "serious").sum()
    assert compare_runs([DATA / "run-v1"]).serious_near_misses.item() == serious > 0
    assert run.collisions.vehicle_a.tolist() and run.plot_junction("C")


def test_a_version_1_run_gets_a_report(tmp_path):
    page = write_report([shutil.copytree(DATA / "run-v1", tmp_path / "run")])
    assert "Serious near misses" in page.read_text()


@pytest.mark.parametrize("version", [2, 3])
def test_a_run_of_a_later_version_opens_whole_and_draws(tmp_path, version):
    run = load_run(shutil.copytree(DATA / f"run-v{version}", tmp_path / "run"))
    filled = [name for name in TABLES if len(getattr(run, name))]
    assert filled == [name for name in TABLES if SINCE_VERSION.get(name, 1) <= version]
    assert len(run.entries) == run.summary["crossings"] and run.complete
    assert "Serious near misses" in write_report([run.folder]).read_text()
    run.to_trj(tmp_path / "t.trj")
    assert (tmp_path / "t.trj").stat().st_size > 10_000


def test_a_run_that_is_still_going_keeps_its_folder(tmp_path):
    with simulation() as api, attach(api, out=tmp_path):
        error = intersafe("run", "crossroads", "--out", tmp_path, "--overwrite", fails=True)
        add_crossing_pair(api)
        drive(api, 5)
    assert "another run is still writing" in error
    assert load_run(tmp_path).trips.vehicle.tolist() == ["a", "b"]
    assert not (tmp_path / ".lock").exists()


def test_a_newer_or_damaged_run_is_refused(tmp_path):
    folder = shutil.copytree(DATA / "run-v1", tmp_path / "run")
    (folder / "trips.parquet").write_bytes(b"PAR1")
    with pytest.raises(IntersafeError, match=r"trips\.parquet: missing or damaged"):
        load_run(folder)
    (folder / "summary.json").write_text('{"format_version": 99, "complete": true}')
    with pytest.raises(IntersafeError, match="upgrade"):
        load_run(folder)
