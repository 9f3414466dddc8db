"""Where people walk at a junction: its walking areas, and the crossings that join them."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from sumo_intersafe.geometry.kerbs import has_kerb
from sumo_intersafe.geometry.network import Junction, Lane, Network

Point = tuple[float, float]
_MAX_HOPS = 12


class Strip(NamedTuple):
    """A straight piece of ground, walked from `x`, `y` in the direction `ux`, `uy`."""

    x: float
    y: float
    ux: float
    uy: float
    length: float
    width: float


def is_ruled(junction: Junction) -> bool:
    """At an unregulated junction, people take no notice of vehicles."""
    return "unregulated" not in junction.kind


def strip(start: Point, end: Point, width: float) -> Strip:
    length = math.dist(start, end)
    ux, uy = ((b - a) / length for a, b in zip(start, end, strict=True)) if length else (1.0, 0.0)
    return Strip(*start, ux, uy, length, width)


@dataclass(eq=False)
class WalkingArea:
    junction: Junction
    lane: Lane
    crossings: list["Crossing"] = field(default_factory=list)
    sidewalks: dict[str, Point] = field(default_factory=dict)
    """Where each edge's sidewalk meets it."""

    @property
    def has_kerb(self) -> bool:
        return has_kerb(self.lane, self.junction)

    def hops_to(self, edge: str, came_by: "Crossing") -> int:
        """Count the crossings from here to an edge's sidewalk, on round the junction."""
        area, hops = self, 0
        while edge not in area.sidewalks and hops < _MAX_HOPS:
            onward = [crossing for crossing in area.crossings if crossing is not came_by]
            if not onward:
                return _MAX_HOPS
            area, came_by, hops = onward[0].beyond(area), onward[0], hops + 1
        return hops


@dataclass(eq=False)
class Crossing:
    junction: Junction
    lane: Lane
    ends: dict[WalkingArea, Point] = field(default_factory=dict)
    lights: list[tuple[str, int]] = field(default_factory=list)
    """Each signal and link index that lets people onto it."""
    entry: Lane | None = None
    """If people wait for a gap here, the lane whose link holds for those from both ends."""

    def beyond(self, area: WalkingArea) -> WalkingArea:
        return next((other for other in self.ends if other is not area), area)

    def walked_from(self, area: WalkingArea) -> Strip:
        return strip(self.ends[area], self.ends[self.beyond(area)], self.lane.width)


class Footways:
    """The footways of some junctions, by edge id."""

    def __init__(self, network: Network, junctions: set[Junction]) -> None:
        chosen = [junction for junction in network.junctions.values() if junction in junctions]
        self.left_hand = network.left_hand
        self.areas = {
            edge: WalkingArea(j, network.edges[edge][0]) for j in chosen for edge in j.walking_areas
        }
        self.crossings = {
            edge: Crossing(j, network.edges[edge][0]) for j in chosen for edge in j.crossings
        }
        self.areas_of = defaultdict[str, list[WalkingArea]](list)
        """Those at the ends of each edge's sidewalk."""
        for link in network.foot_links:
            ends = (link.start, link.end, -1), (link.end, link.start, 0)
            for lane, other, index in ((network.lanes[a], network.lanes[b], n) for a, b, n in ends):
                if area := self.areas.get(other.edge):
                    x, y = lane.shape[index].tolist()
                    if crossing := self.crossings.get(lane.edge):
                        crossing.ends[area] = x, y
                        crossing.lights += [(link.signal, link.signal_index)] * bool(link.signal)
                        if link.state == "m" and not link.signal and is_ruled(area.junction):
                            crossing.entry = other
                        area.crossings.append(crossing)
                    else:
                        area.sidewalks[lane.edge] = x, y
                        self.areas_of[lane.edge].append(area)
