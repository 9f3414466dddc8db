"""Draw a network or a junction from above."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Patch

from sumo_intersafe.analysis.figures import literal, own_or
from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.areas import COLOURS, Area
from sumo_intersafe.geometry.network import Junction, Lane, Network, parse_shape

_AROUND_M = 14.0
_NEIGHBOURS_M = 150.0


def lanes_around(network: Network, junction: Junction) -> list[Lane]:
    """Return the lanes to, across and from a junction and its near neighbours."""
    centre = np.array(junction.position)
    lanes = (
        lane
        for other in network.junctions.values()
        if np.hypot(*(other.position - centre)) < _NEIGHBOURS_M
        for move in other.movements
        for lane in (*network.edges[move.approach.edge], *move.via, *network.edges[move.exit.edge])
    )
    return list(dict.fromkeys(lanes))


def surfaces(network: Network, junction: Junction) -> Iterator[Array]:
    """Yield the outlines of the road around a junction."""
    yield parse_shape(junction.shape_text)
    for lane in lanes_around(network, junction):
        ground = shapely.LineString(lane.shape).buffer(lane.width / 2, 2, cap_style="flat")
        yield from (np.array(part.exterior.coords) for part in shapely.get_parts(ground))


def draw_network(network: Network, ax: Axes | None = None) -> Axes:
    ax, lines = (
        own_or(ax),
        [lane.shape for lane in network.lanes.values() if lane.movement or not lane.internal],
    )
    ax.add_collection(LineCollection(lines, colors="#9aa1aa", linewidths=0.8))
    ax.margins(0.08)
    ax.autoscale_view()
    ax.set_aspect(1, adjustable="datalim")
    ax.set(xlabel="x (m)", ylabel="y (m)")
    ax.ticklabel_format(useOffset=False, style="plain")
    return ax


def draw_junction(
    network: Network, junction: Junction, areas: Sequence[Area], ax: Axes | None = None
) -> Axes:
    ax = own_or(ax)
    road = [outline for outline in surfaces(network, junction) if len(outline) > 2]
    ax.add_collection(PolyCollection(road, facecolors="#e3e6ea", edgecolors="#e3e6ea"))
    lines = [lane.shape for lane in lanes_around(network, junction)]
    ax.add_collection(LineCollection(lines, colors="#7c838c", linewidths=0.5))
    handles: list[Any] = []
    for kind, colour in reversed(COLOURS.items()):
        shapes = [p.exterior.coords for area in areas if area.kind == kind for p in area.polygons]
        if shapes:
            alpha = 0.12 if kind in ("crossing", "side-swipe") else 0.06
            ax.add_collection(PolyCollection(shapes, facecolors=colour, alpha=alpha))
            handles.insert(0, Patch(color=colour, alpha=0.35, label=kind))
    inner = [lane.shape for move in junction.movements for lane in move.via]
    points = np.vstack([junction.position, *inner])
    (x, y), reach = (
        (points.min(0) + points.max(0)) / 2,
        np.ptp(points, axis=0).max() / 2 + _AROUND_M,
    )
    title = f"Junction {junction.id[:40]}\n{textwrap.fill(junction.name, 50, max_lines=2)}".strip()
    ax.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach), aspect=1)
    ax.set(xlabel="x (m)", ylabel="y (m)", title=literal(title))
    ax.ticklabel_format(useOffset=False, style="plain")
    if handles:
        ax.legend(handles=handles, loc="upper right", fontsize="small")
    return ax
