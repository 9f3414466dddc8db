"""Lanes, junctions and the movements across them, as a `.net.xml` gives them.

The file is streamed and shapes are parsed on first use. That is several times faster than
`sumolib.net.readNet`, which the tests hold this reader to.
"""

import math
import shlex
from bisect import bisect
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise, starmap
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from sumo_intersafe.compiled import Array
from sumo_intersafe.errors import IntersafeError, suggestion
from sumo_intersafe.reading import scan_xml

DEFAULT_LANE_WIDTH_M = 3.2
_VISIBILITY_M = 4.5
TWO_WAY = "two_way"
"""The kind of junction that stands for a road which is used in both directions."""
_PASSING_M = 2.7
"""Two buses can pass each other on lanes whose centres are this far apart."""
UNKNOWN = "?"
"""The exit and the direction of a vehicle that was still queued when a run ended."""
ON_FOOT = "foot"
"""The direction of a movement that stands for a walk across a junction."""
_SAME_M = 0.01
_TURNS = {"l": "left", "r": "right", "t": "u_turn", ON_FOOT: "walk", UNKNOWN: "unknown"}
_ON_ROADS = "passenger", "bus", "truck", "bicycle", "tram"


def parse_shape(text: str) -> Array:
    """Return the x and y of SUMO's `x,y[,z] x,y[,z] ...`."""
    return np.array([point.split(",")[:2] for point in text.split()], float).reshape(-1, 2)


@dataclass(eq=False)
class Lane:
    id: str
    number: int
    """Its place among all lanes of the network."""
    edge: str
    index: int
    """Its place on its edge, from the kerb."""
    length: float
    speed: float
    width: float
    internal: bool
    shape_text: str = field(repr=False)
    allow: str = ""
    disallow: str = ""
    stop_offset: float = 0.0
    """How far before its end drivers wait, in m."""
    signed: bool = False
    """A speed sign or a calibrator may change its limit in any step, without notice."""
    outgoing: list["Movement"] = field(default_factory=list, repr=False)
    incoming: list["Movement"] = field(default_factory=list, repr=False)
    movement: "Movement | None" = field(default=None, repr=False)
    """The movement that an internal lane is part of."""
    opposite: "Lane | None" = field(default=None, repr=False)
    """The oncoming lane that its vehicles may overtake on."""
    reverse_edge: str = ""
    """The edge that runs the other way on the same ground."""
    shared: bool = False
    """Traffic in the other direction drives on it too. Railways are left to their signals."""
    two_way: "Junction | None" = field(default=None, repr=False)
    """Stands for a whole stretch of shared lanes that have no lane of their own beside them."""

    @cached_property
    def shape(self) -> Array:
        return parse_shape(self.shape_text)

    @cached_property
    def points(self) -> list[list[float]]:
        """The shape as lists, which Python reads faster."""
        return list(self.shape.tolist())

    @property
    def drawn_length(self) -> float:
        return float(sum(starmap(math.dist, pairwise(self.points))))

    @cached_property
    def offsets(self) -> list[float]:
        """The lane position of each shape point. A lane's length may differ from its shape's."""
        along = [0.0, *accumulate(starmap(math.dist, pairwise(self.points)))]
        if along[-1] == 0:
            return list(np.linspace(0, self.length, len(along)).tolist())
        return [one * (self.length / along[-1]) for one in along]

    def point_at(self, position: float, left: float = 0.0) -> tuple[float, float]:
        """Return the point at a lane position; beyond either end, the lane goes straight on."""
        offsets, points = self.offsets, self.points
        index = bisect(offsets, position, 1, len(offsets) - 1)
        (x, y), (next_x, next_y) = points[index - 1 : index + 1]
        share = (position - offsets[index - 1]) / (offsets[index] - offsets[index - 1] or math.inf)
        dx, dy = next_x - x, next_y - y
        side = left and left / (math.hypot(dx, dy) or math.inf)
        return x + dx * share - dy * side, y + dy * share + dx * side

    def heights(self, points: Array) -> Array:
        """Return the lane's elevation beside each of some points."""
        levels = [float([*point.split(","), "0"][2]) for point in self.shape_text.split()]
        if not any(levels):
            return np.zeros(len(points))
        line = shapely.LineString(self.shape)
        along = shapely.line_locate_point(line, shapely.points(points), normalized=True)
        return np.asarray(np.interp(along * self.length, self.offsets, levels))

    def update(self, length: float, disallowed: Iterable[str]) -> bool:
        """Take the values of a running simulation, and tell whether they are new."""
        old = self.length, self.allow, self.disallow
        self.length, self.allow, self.disallow = length, "", " ".join(disallowed)
        if length != old[0]:
            vars(self).pop("offsets", None)
            if self.movement:
                vars(self.movement).pop("length", None)
        return old != (self.length, self.allow, self.disallow)

    def allows(self, vehicle_class: str) -> bool:
        if vehicle_class == "ignoring":
            return True
        if self.allow:
            return not {vehicle_class, "all"}.isdisjoint(self.allow.split())
        return {vehicle_class, "all"}.isdisjoint(self.disallow.split())


@dataclass(eq=False)
class Movement:
    """One way across a junction: an approach lane, a chain of internal lanes and an exit lane."""

    junction: "Junction"
    approach: Lane
    via: tuple[Lane, ...]
    exit: Lane
    direction: str
    signal: str
    """The traffic light's id, if there is one."""
    signal_index: int
    state: str
    """SUMO's letter for its right of way, such as `M` for major and `m` for minor."""
    visibility: float
    """How near a driver must come to a minor road's line before it may decide to pass, in m."""

    @cached_property
    def id(self) -> str:
        return f"{self.approach.id}>{self.exit.id}"

    @property
    def turn(self) -> str:
        return _TURNS.get(self.direction.lower(), "straight")

    @cached_property
    def length(self) -> float:
        return sum(lane.length for lane in self.via)

    @cached_property
    def _request(self) -> int:
        lanes = self.junction.requests.split()
        return next((lanes.index(lane.id) for lane in self.via if lane.id in lanes), -1)

    def sighted_from(self, line: float) -> float:
        """Return from where a driver sees past the line. A stop from there counts for a sign."""
        return line - self.visibility - _SAME_M

    def gives_way_to(self, other: "Movement") -> bool:
        responses = self.junction.responses
        if not (0 <= self._request < len(responses) and other._request >= 0):
            return False
        return responses[self._request][::-1][other._request : other._request + 1] == "1"

    @cached_property
    def bend(self) -> float:
        """The angle between approach and exit, in radians."""
        before = self.approach.shape[-1] - self.approach.shape[-2]
        after = self.exit.shape[1] - self.exit.shape[0]
        turn = math.atan2(after[1], after[0]) - math.atan2(before[1], before[0])
        return abs(math.remainder(turn, math.tau))


@dataclass(eq=False)
class Junction:
    id: str
    kind: str = ""
    position: tuple[float, float] = (0.0, 0.0)
    shape_text: str = field(default="", repr=False)
    has_foes: bool = False
    requests: str = field(default="", repr=False)
    """An internal lane of each link, in the order of `responses`."""
    responses: list[str] = field(default_factory=list, repr=False)
    """For each link, a bit for each link that it must give way to, the last one first."""
    movements: list[Movement] = field(default_factory=list, repr=False)
    crossings: dict[str, list[str]] = field(default_factory=dict, repr=False)
    """Each pedestrian crossing's edge, with the edges that it crosses."""
    walking_areas: list[str] = field(default_factory=list, repr=False)
    streets: set[str] = field(default_factory=set, repr=False)
    """The names of the roads that meet here."""

    @property
    def name(self) -> str:
        """Its streets, or nothing if the network does not name them."""
        return " / ".join(sorted(self.streets))

    @cached_property
    def has_conflicts(self) -> bool:
        """False only where separate lanes carry straight on, as where a speed limit changes."""
        moves = self.movements
        head_on = any(move.exit.shared or move.exit is move.approach.opposite for move in moves)
        if self.crossings or head_on:
            return True
        return len(moves) > 1 and (
            self.has_foes
            or self.kind.endswith("unregulated")
            or any(move.direction != "s" for move in moves)
            or len({move.approach for move in moves}) < len(moves)
            or len({move.exit for move in moves}) < len(moves)
        )


class FootLink(NamedTuple):
    """A connection between two lanes, one of which is a walking area."""

    start: str
    end: str
    signal: str
    signal_index: int
    state: str


@dataclass(eq=False)
class Network:
    files: tuple[Path, ...]
    lanes: dict[str, Lane] = field(default_factory=dict)
    edges: dict[str, list[Lane]] = field(default_factory=dict)
    junctions: dict[str, Junction] = field(default_factory=dict)
    ends: dict[str, Junction] = field(default_factory=dict)
    """The junction that each normal edge leads to."""
    left_hand: bool = False
    foot_links: list[FootLink] = field(default_factory=list)
    location: dict[str, str] = field(default_factory=dict)
    """The attributes that tie its coordinates to the earth."""

    def junction(self, name: str) -> Junction:
        if name not in self.junctions:
            hint = suggestion(name, self.junctions)
            raise IntersafeError(f"{self.files[0]}: there is no junction {name!r}. {hint}")
        return self.junctions[name]

    def select(self, names: Iterable[str] | None) -> set[Junction]:
        """Return the named junctions, or all that have conflicts."""
        if names is None:
            return {junction for junction in self.junctions.values() if junction.has_conflicts}
        return {self.junction(name) for name in names}


class _Reader:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.is_network = False
        self.edge, self.function, self.reverse_edge = "", "", ""
        self.stop_offset = 0.0
        self.opposites: dict[Lane, str] = {}
        self.junction = Junction("")
        self.footways: set[str] = set()
        self.connections: list[tuple[str, str, str, str, str, int, str, float]] = []
        self.next_via: dict[tuple[str, str], str] = {}

    def visit(self, tag: str, values: dict[str, str]) -> None:
        if tag == "lane":
            self._read_lane(values)
        elif tag == "connection":
            self._read_connection(values)
        elif tag == "edge":
            self._read_edge(values)
        elif tag == "request":
            self.junction.has_foes |= "1" in values.get("foes", "1")
            self.junction.responses.append(values.get("response", ""))
        elif tag == "junction" and values.get("type") != "internal":
            self.junction = junction = self._junction(values["id"])
            junction.kind, junction.shape_text = values.get("type", ""), values.get("shape", "")
            junction.requests = values.get("intLanes", "")
            junction.position = (float(values["x"]), float(values["y"]))
        elif tag == "neigh":
            self.opposites[self.network.edges[self.edge][-1]] = values["lane"]
        elif tag == "stopOffset":  # it comes before an edge's lanes, or inside one of them
            if lanes := self.network.edges[self.edge]:
                lanes[-1].stop_offset = float(values["value"])
            else:
                self.stop_offset = float(values["value"])
        elif tag == "location":
            self.network.location = values
        elif tag == "net":
            self.is_network = True
            self.network.left_hand = values.get("lefthand", "").lower() in ("true", "1")

    def _junction(self, name: str) -> Junction:
        if name not in self.network.junctions:
            self.network.junctions[name] = Junction(name)
        return self.network.junctions[name]

    def _read_edge(self, values: dict[str, str]) -> None:
        self.edge, self.function = values["id"], values.get("function", "normal")
        self.network.edges[self.edge], self.reverse_edge = [], values.get("bidi", "")
        self.stop_offset = 0.0
        if self.function in ("crossing", "walkingarea"):
            self.footways.add(self.edge)
            junction = self._junction(self.edge[1:].rpartition("_")[0])
            if self.function == "crossing":
                junction.crossings[self.edge] = values.get("crossingEdges", "").split()
            else:
                junction.walking_areas.append(self.edge)
        elif self.function != "internal" and "to" in values:
            self.network.ends[self.edge] = self._junction(values["to"])
            for end in ("from", "to") if values.get("name") and "from" in values else ():
                self._junction(values[end]).streets.add(values["name"])

    def _read_lane(self, values: dict[str, str]) -> None:
        lanes, siblings = self.network.lanes, self.network.edges[self.edge]
        length, speed = float(values["length"]), float(values["speed"])
        if not (0 <= length < math.inf and speed >= 0):
            raise ValueError(f"length {length} or speed {speed} is impossible")
        lane = Lane(
            values["id"], len(lanes), self.edge, len(siblings), length, speed,
            float(values.get("width", DEFAULT_LANE_WIDTH_M)), self.edge.startswith(":"),
            values["shape"], values.get("allow", ""), values.get("disallow", ""), self.stop_offset,
        )  # fmt: skip
        lanes[lane.id], lane.reverse_edge = lane, "" if lane.internal else self.reverse_edge
        siblings.append(lane)

    def _read_connection(self, values: dict[str, str]) -> None:
        source, target = values["from"], values["to"]
        start, end = f"{source}_{values['fromLane']}", f"{target}_{values['toLane']}"
        via = values.get("via", "")
        signal = values.get("tl", ""), int(values.get("linkIndex", -1))
        if source in self.footways or target in self.footways:
            self.network.foot_links.append(FootLink(start, end, *signal, values.get("state", "M")))
        elif source.startswith(":"):
            self.next_via[start, end] = via
        else:
            rules = values.get("state", "M"), float(values.get("visibility", _VISIBILITY_M))
            self.connections.append((start, end, via, values.get("dir", "s"), *signal, *rules))

    def add_movements(self) -> None:
        lanes = self.network.lanes
        for start, end, via, direction, signal, index, state, visibility in self.connections:
            chain: list[Lane] = []
            while via and lanes[via] not in chain:
                chain.append(lanes[via])
                via = self.next_via.get((via, end), "")
            approach, exit_lane = lanes[start], lanes[end]
            junction = self.network.ends[approach.edge]
            move = Movement(
                junction,
                approach,
                tuple(chain),
                exit_lane,
                direction,
                signal,
                index,
                state,
                visibility,
            )
            junction.movements.append(move)
            approach.outgoing.append(move)
            exit_lane.incoming.append(move)
            for lane in chain:
                lane.movement = move
        for lane, name in self.opposites.items():
            lane.opposite = lanes.get(name)

    def join_two_way_roads(self) -> None:
        edges = self.network.edges
        shared = [x for x in self.network.lanes.values() if x.reverse_edge in edges]
        for lane in filter(_is_for_vehicles, shared):
            lane.shared = any(_overlap(lane, other) for other in edges[lane.reverse_edge])
        waiting = dict.fromkeys(
            lane
            for lane in shared
            if lane.shared and all(x.shared or not x.allows("passenger") for x in edges[lane.edge])
        )
        while waiting:
            found = [next(iter(waiting))]
            stretch = Junction(found[0].edge, TWO_WAY)
            for lane in found:
                if waiting.pop(lane, True) is None:
                    lane.two_way = stretch
                    found += [*edges[lane.edge], *edges[lane.reverse_edge]]
                    found += [move.exit for move in lane.outgoing]


def _is_for_vehicles(lane: Lane) -> bool:
    return any(map(lane.allows, _ON_ROADS))


def _overlap(lane: Lane, reverse: Lane) -> bool:
    """Tell whether two lanes of opposite directions are too near for vehicles to pass.

    A `bidi` edge may share only its middle lane with the reverse edge.
    """
    places = ((lane.length * share, reverse.length * (1 - share)) for share in (0.1, 0.5, 0.9))
    apart = min(math.dist(lane.point_at(own), reverse.point_at(its)) for own, its in places)
    return _is_for_vehicles(reverse) and apart < min(_PASSING_M, lane.width, reverse.width)


def read_network(*files: Path) -> Network:
    """Read a network. SUMO allows one to be spread over several files."""
    network = Network(files)
    reader = _Reader(network)
    for file in files:
        scan_xml(file, reader.visit)
        if not reader.is_network:
            raise IntersafeError(f"{file}: not a SUMO network: it has no <net> element")
    try:
        reader.add_movements()
    except KeyError as error:
        raise IntersafeError(f"{files[0]}: a connection names the unknown lane {error}") from None
    reader.join_two_way_roads()
    if reader.connections and not any(via for _, _, via, *_ in reader.connections):
        raise IntersafeError(
            f"{files[0]}: the network has no internal lanes, so vehicles jump across junctions. "
            f"Add them with: netconvert -s {shlex.quote(str(files[0]))} "
            "--no-internal-links false -o mended.net.xml"
        )
    return network
