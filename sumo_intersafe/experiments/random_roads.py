"""Add the rarer kinds of road to a random network."""

import random
import xml.etree.ElementTree as ET
from pathlib import Path

import shapely
from shapely.ops import substring

from sumo_intersafe.geometry.network import Lane, Network, read_network
from sumo_intersafe.simulation.running.programs import call
from sumo_intersafe.writing import element, write_xml

TRACK = "track.in", "track.out"
_TRACK_M = 45.0
_LONG_ROAD_M = 60.0


def roads_overlap(network: Network) -> bool:
    """Tell whether a road runs over another, or through a junction, with no conflict declared."""
    lanes = [lane for lane in network.lanes.values() if lane.movement or not lane.internal]
    lines = [shapely.LineString(lane.shape) for lane in lanes]
    tree = shapely.STRtree(lines)
    for lane, line in zip(lanes, lines, strict=True):
        if not lane.internal and line.length > 6:
            middle = substring(line, 2.5, -2.5).buffer(1.2, cap_style="flat")
            own = lane.edge, lane.reverse_edge
            if any(lanes[index].edge not in own for index in tree.query(middle, "intersects")):
                return True
    return False


def _rebuilt(net: Path, nodes: list[ET.Element], edges: list[ET.Element], *options: str) -> bool:
    """Patch a network, unless its roads would then overlap."""
    node_file, edge_file, draft = (net.with_name(f"draft.{x}.xml") for x in ("nod", "edg", "net"))
    write_xml(node_file, "nodes", nodes)
    write_xml(edge_file, "edges", edges)
    files = "-s", net, "-n", node_file, "-e", edge_file, "-o", draft
    call("netconvert", *files, "--offset.disable-normalization", *options, about=net)
    if fits := not roads_overlap(read_network(draft)):
        draft.replace(net)
    return fits


def _road(draw: random.Random, net: Path, most_lanes: int) -> tuple[Lane, Lane] | None:
    """Pick a long road without sidewalks, as the first lane of each direction."""
    network, found = read_network(net), []
    starts = {edge.get("id"): edge.get("from") for edge in ET.parse(net).iter("edge")}
    by_ends = {(starts[edge], end.id): network.edges[edge] for edge, end in network.ends.items()}
    for (start, end), lanes in by_ends.items():
        back = by_ends.get((end, start or ""), [])
        plain = back and not any(lane.allow or lane.reverse_edge for lane in lanes + back)
        if plain and max(len(lanes), len(back)) <= most_lanes and lanes[0].length > _LONG_ROAD_M:
            found.append((lanes[0], back[0]))
    return draw.choice(found) if found else None


def _add_level_crossing(net: Path, one: Lane, back: Lane) -> bool:
    (x, y), (back_x, back_y) = (lane.point_at(lane.length / 2) for lane in (one, back))
    splits = [element("edge", id=lane.edge) for lane in (one, back)]
    for edge, lane in zip(splits, (one, back), strict=True):
        edge.append(
            element("split", pos=round(lane.length / 2 + 5), id="level", idAfter=f"{lane.edge}.on")
        )
    scale = _TRACK_M / ((x - back_x) ** 2 + (y - back_y) ** 2) ** 0.5
    nodes = [
        element(
            "node", id=name, x=x + side * (x - back_x) * scale, y=y + side * (y - back_y) * scale
        )
        for name, side in zip(TRACK, (1, -1), strict=True)
    ]
    rails = [
        element("edge", id=name, allow="rail", speed=12, **{"from": start, "to": end})
        for name, start, end in ((TRACK[0], TRACK[0], "level"), (TRACK[1], "level", TRACK[1]))
    ]
    level = element("node", id="level", type="rail_crossing")
    return _rebuilt(net, [], splits) and _rebuilt(net, [*nodes, level], rails)


def add_rare_roads(draw: random.Random, net: Path) -> list[str]:
    """Change the network file, and return what it now has."""
    added = []
    if draw.random() < 0.15 and (road := _road(draw, net, 3)) and _add_level_crossing(net, *road):
        added.append("level crossing")
    if draw.random() < 0.2 and (road := _road(draw, net, 1)):
        shared = [element("edge", id=lane.edge, spreadType="center", bidi="true") for lane in road]
        added += ["two-way lane"] * _rebuilt(net, [], shared)
    if draw.random() < 0.15 and _rebuilt(net, [], [], "--opposites.guess"):
        added.append("overtaking")
    return added


def make_irregular(draw: random.Random, net: Path) -> bool:
    """Give a network the flaws of an imported one, and tell whether that worked.

    Corners get radii of their own, and waiting points inside junctions move up to 0.6 m forward.
    """
    junctions = [one for one in read_network(net).junctions.values() if one.has_conflicts]
    radii = [element("node", id=one.id, radius=round(draw.uniform(2, 9), 1)) for one in junctions]
    if not _rebuilt(net, radii, []):
        return False
    links = [
        element(
            "connection", to=move.exit.edge, fromLane=move.approach.index, toLane=move.exit.index,
            contPos=round(move.via[0].length + draw.uniform(0, 0.6), 2),
            **{"from": move.approach.edge},
        )
        for junction in read_network(net).junctions.values()
        for move in junction.movements
        if len(move.via) == 2 and move.via[1].length > 1
    ]  # fmt: skip
    write_xml(link_file := net.with_name("draft.con.xml"), "connections", links)
    return _rebuilt(net, [], [], "-x", str(link_file))


def speed_signs(draw: random.Random, network: Network, until: float) -> list[ET.Element]:
    signs = []
    for number, edge in enumerate(draw.sample(sorted(network.ends), 3)):
        lanes = network.edges[edge]
        signs.append(element("variableSpeedSign", id=number, lanes=" ".join(x.id for x in lanes)))
        for time in range(0, round(until), draw.randint(20, 60)):
            speed = lanes[-1].speed * draw.choice([0.5, 1.0, 1.4])
            signs[-1].append(element("step", time=time, speed=f"{speed:.2f}"))
    return signs
