"""The corners where people walk and wait, and the turning bodies that cut them.

SUMO starts a crossing on a straight line, though the kerb is round. So it draws some who wait there
up to a metre out in the road, and its collision check leaves them out. Controller and recorder both
take a person on a walking area to be on its surface.
"""

from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.bodies import HALF, UX, UY, X, Y
from sumo_intersafe.geometry.network import Junction, Lane, Network
from sumo_intersafe.geometry.outlines import outline
from sumo_intersafe.geometry.passages import Passage

_SPACING_M = 0.25
_GRAZE_M = 0.1
_ROWS_APART = 3
_STRAY_M = 1.0
_FURTHEST_M = 2.5
"""Someone who is further from the surface is not at a rounded corner, but really in the road."""
_INSET_M = 0.4
"""From the kerb to the middle of a person who stands at it, with room for a graze."""


class Swept(NamedTuple):
    crossing: bool
    """It passes over an end of a crossing. On a rounded corner, part of that lies in the road."""
    walking_area: bool
    """It mounts the kerb, or no kerb keeps people off the road."""


def _along(corners: Array) -> Array:
    counts = (np.hypot(*np.diff(corners, axis=0).T) / _SPACING_M).astype(int) + 2
    return np.vstack(
        [np.linspace(*ends, n) for ends, n in zip(pairwise(corners), counts, strict=True)]
    )


def _ends(crossing: Lane) -> Array:
    first, last = crossing.shape[0], crossing.shape[-1]
    heading = (last - first) / max(np.hypot(*(last - first)), 1e-6)
    side = heading[::-1] * (-1, 1) * crossing.width / 2
    return np.vstack([_along(np.array([end - side, end + side])) for end in (first, last)])


def _covers(passage: Passage, points: Array) -> bool:
    x, y = points.T
    for part in outline(passage).parts if len(points) else ():
        pose = part[::_ROWS_APART].T[:, :, np.newaxis]
        ahead = np.abs((x - pose[X]) * pose[UX] + (y - pose[Y]) * pose[UY])
        beside = np.abs((y - pose[Y]) * pose[UX] - (x - pose[X]) * pose[UY])
        if ((ahead < pose[HALF] - _GRAZE_M) & (beside < passage.body.width / 2 - _GRAZE_M)).any():
            return True
    return False


@lru_cache(maxsize=4096)
def _surface(area: Lane, junction: Junction) -> Any:
    """Return where on a walking area a whole person can stand; None if people walk beside it.

    They do beside one that is long and bent, or no more than a line. One that a lane runs over has
    no kerb either.
    """
    import shapely  # it loads slowly

    outline = shapely.make_valid(shapely.Polygon(np.vstack([area.shape, area.shape[:2]])))
    inset = outline.buffer(-_INSET_M)
    is_bent = not outline.buffer(_STRAY_M).contains(outline.convex_hull)
    lanes = [shapely.LineString(lane.shape) for move in junction.movements for lane in move.via]
    return None if is_bent or inset.is_empty or shapely.intersects(outline, lanes).any() else inset


def has_kerb(area: Lane, junction: Junction) -> bool:
    return _surface(area, junction) is not None


def onto_surface(area: Lane, junction: Junction, places: Array) -> Array:
    """Move the people on a walking area to the nearest places on its surface, if those are near."""
    import shapely

    if (surface := _surface(area, junction)) is None:
        return places
    lines = shapely.shortest_line(surface, shapely.points(places))
    is_near = shapely.length(lines) < _FURTHEST_M
    return np.where(is_near[:, np.newaxis], shapely.get_coordinates(lines)[::2], places)


def _out_in_the_road(ends: list[Array], areas: list[Lane], junction: Junction) -> list[Array]:
    """Return the ground of those who wait at crossings too far off to be on the kerb."""
    if not (ends and areas):
        return []
    import shapely

    places, surfaces = np.vstack(ends), [_surface(area, junction) for area in areas]
    apart = shapely.distance(shapely.points(places)[:, np.newaxis], surfaces).min(axis=1)
    around = _INSET_M * np.array([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)])
    return [places[apart > _FURTHEST_M - _SPACING_M] + side for side in around]


@lru_cache(maxsize=1024)
def _edges_of_road(network: Network, junction: Junction) -> tuple[Array, Array | None]:
    """Return points on the ends of crossings, and on the kerbs, unless a corner has none."""
    areas, nothing = [network.edges[edge][0] for edge in junction.walking_areas], np.zeros((0, 2))
    ends = [_ends(network.edges[edge][0]) for edge in junction.crossings]
    if not all(has_kerb(area, junction) for area in areas):
        return np.vstack([nothing, *ends]), None
    kerbs = [_along(np.vstack([area.shape, area.shape[:1]])) for area in areas]
    kerbs += _out_in_the_road(ends, areas, junction)
    return np.vstack([nothing, *ends]), np.vstack([nothing, *kerbs])


@lru_cache(maxsize=4096)
def kerbs_swept(network: Network, passage: Passage) -> Swept:
    ends, kerbs = _edges_of_road(network, passage.junction)
    shared = any(lane.allows("pedestrian") for lane in passage.lanes if not lane.internal)
    return Swept(_covers(passage, ends), shared or kerbs is None or _covers(passage, kerbs))
