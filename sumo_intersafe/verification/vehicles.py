"""Vehicles on fixed paths, their conflict areas, and the bad set (Sections II and III)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.settings import check_number
from sumo_intersafe.verification.dynamics import Dynamics

_FURTHEST_M = 1e5


class ConflictArea(NamedTuple):
    """The open interval of one vehicle's path on which it is in an area."""

    alpha: float
    beta: float


@dataclass(frozen=True)
class Vehicle:
    """`areas` maps each area's name to its interval. It is stored in the order of the path."""

    id: str
    position: float
    speed: float
    dynamics: Dynamics
    areas: Mapping[str, ConflictArea]

    def __post_init__(self) -> None:
        try:
            check_number("position", self.position, -_FURTHEST_M, _FURTHEST_M)
            check_number("speed", self.speed, self.dynamics.min_speed, self.dynamics.max_speed)
            for name, (alpha, beta) in self.areas.items():
                for end in (alpha, beta):
                    check_number(f"areas: {name!r}", end, -_FURTHEST_M, _FURTHEST_M)
                if beta <= alpha:
                    raise IntersafeError(
                        f"areas: {name!r} ends at {beta:g}, not after its start at {alpha:g}"
                    )
        except IntersafeError as error:
            raise IntersafeError(f"vehicle {self.id!r}: {error}") from None
        areas = sorted((ConflictArea(*area), name) for name, area in self.areas.items())
        object.__setattr__(self, "areas", {name: area for area, name in areas})

    @property
    def alpha_min(self) -> float:
        """Where the junction starts."""
        return next(iter(self.areas.values())).alpha

    def advanced(self, u: float, seconds: float) -> Self:
        """Return the vehicle after holding an input, which must be within its limits."""
        limits = self.dynamics
        if not limits.min_input <= u <= limits.max_input:
            check_number(f"vehicle {self.id!r}: input", u, limits.min_input, limits.max_input)
        position, speed = limits.advance(self.position, self.speed, u, seconds)
        moved = object.__new__(type(self))  # still valid, so the checks are skipped
        moved.__dict__.update(self.__dict__, position=position, speed=speed)
        return moved


def check_ids(vehicles: Sequence[Vehicle]) -> None:
    if len({vehicle.id for vehicle in vehicles}) < len(vehicles):
        name = Counter(vehicle.id for vehicle in vehicles).most_common(1)[0][0]
        raise IntersafeError(f"vehicle {name!r}: the id is used twice")


def in_bad_set(vehicles: Sequence[Vehicle], tolerance: float = 1e-6) -> bool:
    """Equation (3): two vehicles are inside one area, each by more than `tolerance` metres."""
    inside = [
        name
        for vehicle in vehicles
        for name, (alpha, beta) in vehicle.areas.items()
        if alpha + tolerance < vehicle.position < beta - tolerance
    ]
    return len(set(inside)) < len(inside)
