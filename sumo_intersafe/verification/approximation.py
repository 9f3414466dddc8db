"""Shrunk and inflated conflict areas (Section V-C), which bound the error of the two problems."""

from dataclasses import replace

from sumo_intersafe.verification.upper import stays_from_outside
from sumo_intersafe.verification.vehicles import ConflictArea, Vehicle


def _reach(vehicle: Vehicle, seconds: float, furthest: bool) -> float:
    limits = vehicle.dynamics
    v, u = (
        (limits.max_speed, limits.max_input) if furthest else (limits.min_speed, limits.min_input)
    )
    return limits.advance(vehicle.alpha_min, v, u, seconds)[0]


def shrunk(vehicle: Vehicle) -> Vehicle:
    """Definition 4. If the lower bound is 0, these can be avoided. Empty areas are left out."""
    limits, areas = vehicle.dynamics, {}
    for name, (alpha, beta) in vehicle.areas.items():
        start = _reach(vehicle, (alpha - vehicle.alpha_min) / limits.min_speed, furthest=True)
        end = _reach(vehicle, (beta - vehicle.alpha_min) / limits.max_speed, furthest=False)
        if start < end:
            areas[name] = ConflictArea(start, end)
    return replace(vehicle, areas=areas)


def inflated(vehicle: Vehicle) -> Vehicle:
    """Definition 5. If the upper bound is above 0, these cannot be avoided."""
    if not vehicle.areas:
        return vehicle
    limits = vehicle.dynamics
    stays = stays_from_outside(limits, tuple(vehicle.areas.items()), limits.max_input)
    areas = {
        name: ConflictArea(_reach(vehicle, enter, False), _reach(vehicle, leave, True))
        for name, (enter, leave) in stays.items()
    }
    return replace(vehicle, areas=areas)
