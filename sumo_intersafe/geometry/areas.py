"""A junction's conflict areas as a table and as polygons, for one size of vehicle."""

from functools import lru_cache
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import shapely

from sumo_intersafe.geometry.bodies import corners
from sumo_intersafe.geometry.hold_lines import HoldLine, hold_line
from sumo_intersafe.geometry.network import Junction, Movement
from sumo_intersafe.geometry.outlines import outline
from sumo_intersafe.geometry.passages import CELL_M, Body, Passage, area_name
from sumo_intersafe.geometry.sweeps import passage_of
from sumo_intersafe.settings import Settings
from sumo_intersafe.writing import element, write_xml

CAR = Body(5.0, 1.8)
COLOURS = {
    "crossing": "#d55e00", "merging": "#0072b2", "diverging": "#009e73", "side-swipe": "#cc79a7",
}  # fmt: skip


class Area(NamedTuple):
    name: str
    junction: Junction
    kind: str
    movements: tuple[Movement, Movement]
    intervals: tuple[tuple[float, float], tuple[float, float]]
    """Alpha and beta of each: where its front is, past the stop line, while they can touch."""
    passages: tuple[Passage, Passage]

    @property
    def polygons(self) -> list[Any]:
        """The ground that both bodies cover."""
        shared = shapely.intersection(*map(_footprint, self.passages))
        return [part for part in shapely.get_parts(shared) if part.area > 0]


@lru_cache(maxsize=256)
def _footprint(passage: Passage) -> Any:
    """Return the ground that a body covers while it touches the junction."""
    whole, clearance = outline(passage), Settings.clearance
    rows = whole.solid[0][whole.inside.start : whole.inside.stop + 1 : 3]
    ground = shapely.union_all(shapely.polygons(corners(rows, passage.body.width + clearance)))
    return ground.simplify(0.03)


def _interval(passage: Passage, leading: HoldLine, trailing: HoldLine) -> tuple[float, float]:
    alpha = float(trailing.limits[0])
    if alpha < CELL_M - passage.apron:  # they share the approach
        alpha = 0.0
    return alpha, passage.cleared if leading.follows else leading.end


def _kind(a: Passage, b: Passage, one: Movement, other: Movement) -> str:
    if a.shares_approach(b):
        return "diverging"
    if a.shares_exit(b):
        return "merging"
    lines = [
        shapely.multilinestrings([shapely.LineString(x.shape) for x in m.via]) for m in (one, other)
    ]
    return "crossing" if lines[0].intersects(lines[1]) else "side-swipe"


def conflict_areas(junction: Junction, body: Body = CAR) -> list[Area]:
    clearance, areas = Settings.clearance, []
    passages = {move: passage_of(move, body) for move in junction.movements if move.via}
    for (one, a), (other, b) in combinations(passages.items(), 2):
        ahead, behind = hold_line(a, b, clearance), hold_line(b, a, clearance)
        if ahead and behind:
            areas.append(Area(
                area_name(a, b), junction, _kind(a, b, one, other), (one, other),
                (_interval(a, ahead, behind), _interval(b, behind, ahead)), (a, b),
            ))  # fmt: skip
    return areas


def write_polygons(path: Path, areas: list[Area]) -> None:
    """Write an additional file for sumo-gui."""
    shapes = [(area, polygon) for area in areas for polygon in area.polygons]
    elements = []
    for number, (area, polygon) in enumerate(shapes):
        outline = " ".join(f"{x:.2f},{y:.2f}" for x, y in polygon.exterior.coords)
        red, green, blue = bytes.fromhex(COLOURS[area.kind][1:])
        elements.append(element(
            "poly", id=f"conflict{number}", type=area.kind, color=f"{red},{green},{blue},80",
            fill=1, layer=10, shape=outline,
        ))  # fmt: skip
        elements[-1].append(element("param", key="movements", value=area.name))
    write_xml(path, "additional", elements)
