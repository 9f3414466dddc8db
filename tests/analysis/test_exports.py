"""Trajectories, and what is made of them."""

import json
import math
import struct

import pytest
from helpers import add_crossing_pair, built, intersafe, play, write_flows

from sumo_intersafe import IntersafeError, load_run
from sumo_intersafe.analysis.figures import new_axes

UTM = "+proj=utm +zone=32 +ellps=WGS84 +datum=WGS84 +units=m +no_defs"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A junction with lights, at 9° east on the equator."""
    folder = tmp_path_factory.mktemp("exports")
    nodes = {
        "C": (0, 0, "traffic_light"),
        "W": (-250, 0),
        "E": (250, 0),
        "S": (0, -250),
        "N": (0, 250),
    }
    net = built(folder, nodes, {road: "" for arm in "WESN" for road in (f"{arm}C", f"C{arm}")})
    text = net.read_text().replace('projParameter="!"', f'projParameter="{UTM}"')
    net.write_text(text.replace('netOffset="0.00,0.00"', 'netOffset="-500000,0"'))
    play(
        lambda api: None,
        200,
        "-r",
        write_flows(folder, rate=0.05),
        net=net,
        trajectories=True,
        out=folder / "run",
    )
    return load_run(folder / "run")


def test_any_encounter_can_be_plotted_and_replayed(run):
    number = min(set(run.encounters.encounter) - set(run.clips.encounter))
    assert len(run.plot_time_space(number, new_axes()).collections) >= 2
    assert not run.trajectories.duplicated(["vehicle", "time"]).any()
    intersafe("report", run.folder, "--encounter", number, "--trj", "--geojson")
    first = run.encounters.loc[number]
    assert f"{first.vehicle_a} and {first.vehicle_b}" in (run.folder / "report.html").read_text()
    assert (run.folder / "trajectories.trj").exists() and (run.folder / "run.geojson").exists()


def test_encounters_have_their_lights_turns_and_places(run):
    found = run.encounters
    assert {*found.signal_a, *found.signal_b} <= set("Ggy") and "G" in set(found.signal_a)
    assert set(found.turn_a) == {"left", "straight", "right"}
    assert found.lon.to_numpy() == pytest.approx(9 + found.x.to_numpy() / 111_275, abs=1e-6)
    assert found.lat.to_numpy() == pytest.approx(found.y.to_numpy() / 110_530, abs=1e-6)


def test_the_trj_file_holds_every_row(run, tmp_path):
    run.to_trj(tmp_path / "t.trj")
    data, at, rows = (tmp_path / "t.trj").read_bytes(), 29, []
    assert struct.unpack_from("<BcfBBBf", data) == (0, b"L", 3.0, 1, 1, 1, 1.0)
    while at < len(data):
        layout = {2: "<Bf", 3: "<BiiB10f"}[data[at]]
        rows += [struct.unpack_from(layout, data, at)] * (data[at] == 3)
        at += struct.calcsize(layout)
    assert len(rows) == len(run.trajectories)
    assert [math.dist(row[4:6], row[6:8]) for row in rows] == pytest.approx(
        [5] * len(rows), abs=0.01
    )


def test_geojson_has_near_misses_and_trajectories(run, tmp_path):
    run.to_geojson(tmp_path / "g.json")
    layers = [
        f["properties"]["layer"] for f in json.loads((tmp_path / "g.json").read_text())["features"]
    ]
    assert layers.count("near miss") >= run.summary["near_misses"] > 0
    assert layers.count("trajectory") == len(run.entries)


def test_what_a_run_lacks_is_named(tmp_path):
    play(add_crossing_pair, out=tmp_path)
    with pytest.raises(IntersafeError, match="--trajectories"):
        load_run(tmp_path).to_trj(tmp_path / "t.trj")
    with pytest.raises(IntersafeError, match="no projection"):
        load_run(tmp_path).to_geojson(tmp_path / "g.json")
