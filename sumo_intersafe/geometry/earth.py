"""From a network's coordinates to longitude and latitude."""

from collections.abc import Callable
from typing import Any

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.geometry.network import Network

ToEarth = Callable[[Any, Any], tuple[Any, Any]]
"""It takes x and y, as numbers or as arrays."""


def to_earth(network: Network) -> ToEarth | None:
    """Return None for a network that has no projection."""
    text = network.location.get("projParameter", "!")
    if text in ("!", "-", ".", ""):  # none, or one of SUMO's own stand-ins for one
        return None
    import pyproj  # slow to load

    try:
        projection = pyproj.Proj(text)
        east, north = map(float, network.location.get("netOffset", "0,0").split(",")[:2])
    except (pyproj.exceptions.ProjError, ValueError) as error:
        raise IntersafeError(f"{network.files[0]}: its <location> is not usable: {error}") from None
    return lambda x, y: projection(x - east, y - north, inverse=True)
