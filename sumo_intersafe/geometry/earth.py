"""From a network's coordinates to longitude and latitude on WGS 84, as SUMO's `convertGeo` does."""

import re
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from sumo_intersafe.geometry.network import Network

ToEarth = Callable[[Any, Any], tuple[Any, Any]]
"""It takes x and y, as numbers or as arrays."""

_HEIGHTS = re.compile(r"\+(geoidgrids|geoid_crs|vunits)=\S+")


def _simple(x: Any, y: Any) -> tuple[Any, Any]:
    """Undo netconvert's `--simple-projection`."""
    latitude = y / 111_136
    return x / 111_320 / np.cos(np.radians(latitude)), latitude


def _from_projection(text: str) -> ToEarth:
    import pyproj  # slow to load

    try:
        plane = pyproj.CRS(_HEIGHTS.sub("", text))
        # As in SUMO, the grid's axes stay in their official order, be that northing first.
        return pyproj.Transformer.from_crs(plane, "OGC:CRS84").transform
    except pyproj.exceptions.ProjError as error:
        raise ValueError(str(error)) from None


def to_earth(network: Network) -> ToEarth | None:
    """Return None for a network that has no projection, or with a warning if it is not usable."""
    text = network.location.get("projParameter", "!")
    if text in ("!", ".", ""):
        return None
    try:
        convert = _simple if text == "-" else _from_projection(text)
        east, north = map(float, network.location.get("netOffset", "0,0").split(",")[:2])
        x, y = next((one.position for one in network.junctions.values()), (east, north))
        if not np.isfinite(convert(x - east, y - north)).all():
            raise ValueError("it gives no place on earth")
    except ValueError as error:
        warnings.warn(
            f"sumo_intersafe: {network.files[0]}: lon and lat stay empty, because its <location> "
            f"is not usable: {error}",
            RuntimeWarning,
            stacklevel=1,
        )
        return None
    return lambda x, y: convert(x - east, y - north)
