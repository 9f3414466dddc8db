import gzip
import shlex

import pytest
import sumolib
from helpers import CROSSROADS, net_of, rebuilt

from sumo_intersafe import IntersafeError
from sumo_intersafe.bundled import bundled_scenarios
from sumo_intersafe.geometry.network import read_network
from sumo_intersafe.simulation.running.programs import call

TEXT = CROSSROADS.read_text().replace("<net ", "<!-- Straße -->\n<net ")


def outline(network):
    return {
        move.id: [(lane.id, lane.length, lane.shape.tolist()) for lane in move.via]
        for junction in network.junctions.values()
        for move in junction.movements
    }


@pytest.mark.parametrize("name", bundled_scenarios())
def test_reads_what_sumolib_reads(name):
    net, expected = sumolib.net.readNet(str(net_of(name)), withInternal=True), {}
    for edge in net.getEdges(withInternal=False):
        for link in (link for lane in edge.getLanes() for link in lane.getOutgoing()):
            if link.getTo().getFunction() == "walkingarea":
                continue
            via, chain = link.getViaLaneID(), []
            while via:
                lane = net.getLane(via)
                chain.append((via, lane.getLength(), [list(p) for p in lane.getShape()]))
                via = lane.getOutgoing()[0].getViaLaneID()
            expected[f"{link.getFromLane().getID()}>{link.getToLane().getID()}"] = chain
    assert outline(read_network(net_of(name))) == expected


@pytest.mark.parametrize("name", bundled_scenarios())
def test_bundled_networks_are_built_from_their_sources(name, tmp_path):
    config, built = net_of(name).parent / f"{name}.netccfg", tmp_path / "built.net.xml"
    call("netconvert", "-c", config, "-o", built, about=config)
    assert outline(read_network(built)) == outline(read_network(net_of(name)))


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(TEXT.encode()),
        TEXT.encode("utf-8-sig"),
        TEXT.replace("UTF-8", "UTF-16").encode("utf-16"),
        TEXT.replace("UTF-8", "ISO-8859-1").replace("\n", "\r\n").encode("latin-1"),
        TEXT.replace('version="1.20"', 'version="0.13"').encode(),
    ],
    ids=["gzip", "bom", "utf-16", "latin-1", "old version"],
)
def test_reads_every_form_that_sumo_reads(tmp_path, data):
    path = tmp_path / "é è.net.xml"
    path.write_bytes(data)
    call("sumo", "-n", path, about=path)
    network = read_network(path)
    assert outline(network) == outline(read_network(CROSSROADS))
    assert len(network.junction("C").movements) == 16


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (TEXT[:3000].encode(), "cut off"),
        (gzip.compress(TEXT.encode())[:900], "gzip data is cut off"),
        (b"<routes/>", "not a SUMO network"),
        (b'<!DOCTYPE net [<!ENTITY a "aaaa">]><net>&a;</net>', "entities are not expanded"),
        (b"<net>" * 100, "nested deeper"),
    ],
    ids=["cut off", "cut gzip", "other file", "entity", "nested"],
)
def test_a_broken_network_is_refused(tmp_path, data, message):
    (tmp_path / "x.net.xml").write_bytes(data)
    with pytest.raises(IntersafeError, match=f"x.net.xml: .*{message}"):
        read_network(tmp_path / "x.net.xml")


def test_the_command_for_missing_internal_lanes_mends_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(IntersafeError, match="no internal lanes") as error:
        read_network(net := rebuilt(tmp_path, "--no-internal-links"))
    call(*shlex.split(str(error.value).split("with: ")[1]), about=net)
    assert all(
        move.via for move in read_network(tmp_path / "mended.net.xml").junction("C").movements
    )
