"""Trajectories, and what is made of them."""

import json
import math
import re
import struct
from xml.sax.saxutils import quoteattr

import libsumo
import pytest
from helpers import add_crossing_pair, built, intersafe, play, simulation, write_flows

from sumo_intersafe import IntersafeError, load_run
from sumo_intersafe.analysis.figures import new_axes
from sumo_intersafe.analysis.report import write_report
from sumo_intersafe.geometry.earth import to_earth
from sumo_intersafe.geometry.network import read_network

UTM = "+proj=utm +zone=32 +ellps=WGS84 +datum=WGS84 +units=m +no_defs"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A junction with lights, at 9° east on the equator and 8 m up."""
    folder = tmp_path_factory.mktemp("exports")
    nodes = {
        "C": (0, 0, "traffic_light"),
        "W": (-250, 0),
        "E": (250, 0),
        "S": (0, -250),
        "N": (0, 250),
    }
    streets = dict(zip("WESN", ["High <St>"] * 2 + ["Mill Rd"] * 2, strict=True))
    roads = {road: f"name={quoteattr(streets[a])}" for a in "WESN" for road in (f"{a}C", f"C{a}")}
    net = built(folder, nodes, roads, "--offset.z", "8")
    text = net.read_text().replace('projParameter="!"', f'projParameter="{UTM}"')
    net.write_text(re.sub('netOffset="[^"]*"', 'netOffset="-500000,0"', text))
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


def test_the_trj_file_holds_whole_tracks_with_their_heights(run, tmp_path):
    run.to_trj(tmp_path / "t.trj")
    data, at, rows = (tmp_path / "t.trj").read_bytes(), 29, []
    assert struct.unpack_from("<BcfBBBf", data) == (0, b"L", 3.0, 1, 1, 1, 1.0)
    while at < len(data):
        layout = {2: "<Bf", 3: "<BiiB10f"}[data[at]]
        rows += [struct.unpack_from(layout, data, at)] * (data[at] == 3)
        at += struct.calcsize(layout)
    assert len(rows) == run.steps.vehicles.sum() > len(run.trajectories)
    assert min(row[2] for row in rows) > 0 and {row[3] for row in rows} == {1}
    assert [row[-2] for row in rows] == pytest.approx([8] * len(rows))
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


def test_junctions_carry_their_streets_and_times_read_as_a_clock(run):
    assert run.by_junction().streets.tolist() == ["High <St> / Mill Rd"]
    assert run.by_time(90).clock.tolist() == ["0:00:00", "0:01:30", "0:03:00"]
    assert "High &lt;St&gt; / Mill Rd" in write_report([run.folder]).read_text()


def on_earth(folder, lon, lat, *options):
    nodes = {"A": (lon, lat), "B": (lon + 0.002, lat + 0.001)}
    return built(folder, nodes, {"AB": ""}, *options)


@pytest.mark.parametrize(
    ("lon", "lat", "options"),
    [
        (9.1, 48.8, ["--proj.utm"]),
        (9.1, 48.8, ["--proj.dhdn"]),
        (9.1, 48.8, ["--simple-projection"]),
        (9.1, 48.8, ["--proj", "EPSG:31467"]),
        (-0.1, 51.5, ["--proj", "EPSG:27700"]),
        (-74.0, 40.7, ["--proj", "EPSG:2263"]),
    ],
)
def test_places_on_earth_are_sumos(tmp_path, lon, lat, options):
    network = read_network(on_earth(tmp_path, lon, lat, *options))
    place = network.junctions["A"].position
    with simulation(libsumo, network.files[0]) as api:
        assert to_earth(network)(*place) == pytest.approx(
            api.simulation.convertGeo(*place), abs=3e-5
        )


def test_heights_in_a_projection_are_passed_over_and_an_unusable_one_gives_a_warning(tmp_path):
    network = read_network(on_earth(tmp_path, 9.1, 48.8, "--proj.utm"))
    network.location["projParameter"] += " +geoidgrids=missing.gtx"
    assert to_earth(network)(*network.junctions["A"].position) == pytest.approx((9.1, 48.8))
    network.location["projParameter"] = "+proj=flat_earth"
    with pytest.warns(RuntimeWarning, match="lon and lat stay empty"):
        assert to_earth(network) is None
