"""The two scenarios of Section VII."""

from collections.abc import Sequence
from typing import NamedTuple

from sumo_intersafe.verification.algorithm import LeastRestrictiveSupervisor
from sumo_intersafe.verification.dynamics import QuadraticDrag
from sumo_intersafe.verification.vehicles import ConflictArea, Vehicle

PERIOD_S = 0.1
THREE_INPUTS = (-2.0, -2.0, 2.0)
_LARGE_POSITIONS = (0, -2, 5, -5, 0, 5, 0, 1, 5, 4, 0, -2, 5, 5, 0, 5, -2, 0, -2, 0)
_LARGE_ARM = (
    (16, 18, 48, 37, 34, 43),
    (38, 14, 36, 19, 31, 22),
    (32, 45, 4, 11, 41, 25),
    (2, 10, 6, 24, 39, 26),
    (33, 44, 5, 28, 47, 30),
)
"""The areas along one arm's five paths. Each run of four numbers is one area's quarter turns."""


class Moment(NamedTuple):
    time: float
    vehicles: list[Vehicle]
    overridden: bool
    """In the step that led here."""


def _vehicle(number: int, x: float, v: float, min_speed: float, areas: Sequence[int]) -> Vehicle:
    dynamics = QuadraticDrag(
        min_speed=min_speed, max_speed=10, min_input=-2, max_input=2, drag=0.005
    )
    path = {str(area): ConflictArea(20 + 6 * k, 25 + 6 * k) for k, area in enumerate(areas)}
    return Vehicle(str(number), x, v, dynamics, path)


def three_vehicles() -> list[Vehicle]:
    return [
        _vehicle(1, 0, 10, 8, (1, 3)),
        _vehicle(2, 0, 8, 8, (2, 1)),
        _vehicle(3, 0, 8, 8, (3, 2)),
    ]


def twenty_vehicles() -> list[Vehicle]:
    """A reconstruction: the paper's counts and initial state, on a junction of our own design.

    Its four arms are alike. Half of the 48 areas lie on two paths and half on three.
    """
    paths = [
        [(area - 1) // 4 * 4 + (area - 1 + turns) % 4 + 1 for area in path]
        for turns in range(4)
        for path in _LARGE_ARM
    ]
    return [_vehicle(j + 1, _LARGE_POSITIONS[j], 5, 1, path) for j, path in enumerate(paths)]


def drive(vehicles: list[Vehicle], inputs: Sequence[float], supervised: bool) -> list[Moment]:
    """Hold the drivers' inputs until all have left the junction."""
    supervisor = LeastRestrictiveSupervisor(vehicles, PERIOD_S) if supervised else None
    moments = [Moment(0.0, vehicles, False)]
    while any(v.position < area.beta for v in vehicles for area in v.areas.values()):
        overridden = False
        if supervisor:
            overridden, vehicles = supervisor.step(inputs), supervisor.vehicles
        else:
            vehicles = [v.advanced(u, PERIOD_S) for v, u in zip(vehicles, inputs, strict=True)]
        moments.append(Moment(round(len(moments) * PERIOD_S, 6), vehicles, overridden))
    return moments
