import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import libsumo
import numpy as np
import pytest
from helpers import CROSSROADS, ROOT, intersafe, simulation
from matplotlib.image import imread

from sumo_intersafe import load_run
from sumo_intersafe.simulation.running.programs import program


@pytest.fixture
def scenario(tmp_path):
    folder = shutil.copytree(CROSSROADS.parent, tmp_path / "mon scénario")
    return folder / "crossroads.sumocfg"


def test_help_loads_no_heavy_library():
    code = "import sys, sumo_intersafe.cli.main; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "numba", "ortools", "traci", "rich"} & set(loaded)
    assert "experiment" in intersafe("--help")


def test_demo(tmp_path, runs):
    table = intersafe("demo", cwd=tmp_path).splitlines()
    plain, *held = next(line for line in table if line.startswith("Collisions")).split()[-3:]
    assert int(plain) > 0 and held == ["0", "0"]
    page = (tmp_path / "runs" / "demo-1" / "report.html").read_text()
    assert len(page) < 10e6
    assert page.find(">plain<") < page.find(">supervised<") < page.find(">gentle<")


def test_run_keeps_a_scenarios_own_options_and_outputs(scenario, tmp_path):
    own = '<tripinfo-output value="trips.xml"/><collision.action value="remove"/><end value="40"/>'
    text = scenario.read_text().replace('<end value="900"/>', own).replace('"0.1"', '"0.2"')
    scenario.write_text(text, encoding="utf-16")
    words = ["run", scenario.relative_to(tmp_path), "--out", "run", "--", "--fcd-output", "fcd.xml"]
    assert "40 s simulated" in intersafe(*words, cwd=tmp_path)
    summary = load_run(tmp_path / "run").summary
    assert (summary["step_length"], summary["sumo_options"]["collision.action"]) == (0.2, "remove")
    assert summary["sumo_options"]["collision.check-junctions"] == "true"
    assert "</tripinfos>" in (scenario.parent / "trips.xml").read_text()
    assert (tmp_path / "fcd.xml").exists()
    assert "holds a run already" in intersafe(*words, cwd=tmp_path, fails=True)
    intersafe("report", tmp_path / "run", "--csv", "--thresholds", "ssam")
    assert (tmp_path / "run" / "csv" / "encounters.csv").exists()


def test_a_users_own_sumo_gives_the_same_run(runs, tmp_path):
    home = Path(program("sumo")).parent.parent
    options = ["--reckless", 1, "--seconds", 150, "--seed", 1, "--sumo", home]
    intersafe("run", "crossroads", "--out", tmp_path, *options)
    assert load_run(tmp_path).overrides.equals(load_run(runs / "supervised").overrides)


BOMB = '<!DOCTYPE routes [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;">]><routes>&b;</routes>'


@pytest.mark.parametrize(
    ("file", "text", "options", "message"),
    [
        ("sumocfg", None, [], "crossroads.sumocfg: No such file"),
        ("rou.xml", None, [], "crossroads.rou.xml' is not accessible"),
        ("net.xml", CROSSROADS.read_text()[:4000], [], "crossroads.net.xml"),
        ("rou.xml", BOMB, [], "entities are not expanded"),
        ("", "", ["--junction", "X"], "no junction 'X'"),
        ("", "", ["--", "--mesosim"], "mesoscopic"),
        ("", "", ["--", "--no-such-option"], "No option with the name 'no-such-option'"),
        ("", "", ["--gui"], "needs a display"),
        ("", "", ["--reckless", "10"], "reckless must be from 0 to 1"),
    ],
    ids=["config", "routes", "cut net", "entities", "junction", "meso", "option", "gui", "share"],
)
def test_bad_input_gets_one_clear_message(scenario, tmp_path, file, text, options, message):
    path = scenario.parent / f"crossroads.{file}"
    path.unlink() if text is None else path.write_text(text)
    quiet = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    error = intersafe("run", scenario, "--out", tmp_path / "run", *options, fails=True, env=quiet)
    assert error.startswith("Error: ") and message in error
    assert not (tmp_path / "run").exists()


def test_conflicts_prints_draws_and_writes_polygons_that_sumo_loads(tmp_path):
    picture, polygons = tmp_path / "c.svg", tmp_path / "c.add.xml"
    output = intersafe("conflicts", CROSSROADS, "--picture", picture, "--polygons", polygons)
    assert "52 conflict areas at 1 junction." in output and "<svg" in picture.read_text()
    with simulation(libsumo, CROSSROADS, "-a", polygons):
        assert libsumo.polygon.getIDCount() == 52


def test_a_picture_of_a_network_comes_without_the_long_list(tmp_path):
    output = intersafe("conflicts", "corridor", "--picture", tmp_path / "c.png")
    assert len(output.splitlines()) == 1 and imread(tmp_path / "c.png").std() > 0


def test_verify(tmp_path):
    state = ROOT / "runs" / "three_vehicles.json"
    answer = json.loads(intersafe("verify", state, "--json", "--gantt", tmp_path / "g.png"))
    assert (answer["lower"], answer["upper"], answer["verdict"]) == (0, 0, "safe")
    assert len(answer["schedule"]) == 6 and imread(tmp_path / "g.png").std() > 0
    assert intersafe("verify", state).startswith("safe: ")


def test_paper(tmp_path):
    assert "reconstruction" in intersafe("paper", "--out", tmp_path)
    assert [imread(path).std() > 0 for path in tmp_path.glob("*.png")] == [True] * 3


@pytest.mark.skipif(not shutil.which("Xvfb"), reason="sumo-gui's test needs Xvfb")
def test_the_gui_opens_on_the_junction_and_colours_overridden_vehicles(tmp_path, runs):
    held = load_run(runs / "supervised").overrides.query("action == 'brake' and duration > 0.6")
    times = [10, round(held.time.min() + 0.3, 1)]
    screen = ["Xvfb", "-displayfd", "1", "-screen", "0", "900x700x24", "-nolisten", "tcp"]
    shots = "".join(f'<snapshot file="{tmp_path}/{t}.png" time="{t}"/>' for t in times)
    view = f"<viewsettings>{shots}</viewsettings>"
    (tmp_path / "view.xml").write_text(view)
    with subprocess.Popen(screen, stdout=subprocess.PIPE, text=True) as server:
        try:
            display = {**os.environ, "DISPLAY": f":{server.stdout.readline().strip()}"}
            intersafe(
                "run", "crossroads", "--gui", "--reckless", 1, "--seed", 1,
                "--seconds", times[1] + 1, "--out", tmp_path / "run",
                "--", "-g", tmp_path / "view.xml", "--delay", 0, "--window-size", "900,700",
                env=display,
            )  # fmt: skip
        finally:
            server.terminate()
    red = [
        (np.abs(imread(tmp_path / f"{t}.png")[..., :3] * 255 - (255, 40, 40)) < 4).all(2).sum()
        for t in times
    ]
    assert red[0] == 0 and red[1] > 50  # a car in the whole network would be a few pixels
