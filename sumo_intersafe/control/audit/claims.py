"""What the controller claims to be safe, as plain values."""

from typing import NamedTuple

from sumo_intersafe.geometry.network import Junction, Lane


class Extreme(NamedTuple):
    """One end of what a vehicle may do in the next step, under the command that it was given."""

    front: float
    speed: float
    next_speed: float


class Mover(NamedTuple):
    """A vehicle. Positions count from the start of its first lane."""

    slot: int
    lanes: tuple[Lane, ...]
    length: float
    width: float
    offset: float
    jointed: bool
    accel: float
    decel: float
    """Those of its backup."""
    least: Extreme
    most: Extreme
    verified: tuple[float, float]
    """The range of next speeds that the controller has counted on."""
    goal: float
    cruise: float
    junctions: dict[Junction, tuple[float, float]]
    """For each supervised junction ahead, between which front positions its body is inside."""


class Claim(NamedTuple):
    step: float
    ballistic: bool
    movers: list[Mover]
    """The equipped vehicles for which the controller says that it has a safe input."""
    orders: list[tuple[int, int, Junction | None]]
    """Who goes before whom, and where; nowhere for lane order."""


class Breach(NamedTuple):
    slots: tuple[int, ...]
    condition: str
