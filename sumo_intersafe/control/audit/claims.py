"""What the controller claims to be safe, as plain values."""

from collections.abc import Collection
from typing import NamedTuple

from sumo_intersafe.geometry.network import Junction, Lane


class Extreme(NamedTuple):
    """One end of what a vehicle may do in the next step, under the command that it was given."""

    front: float
    speed: float
    next_speed: float
    """NaN under a permit, which bounds only the goal."""
    goal: float
    """Up to where it drives on afterwards; -inf if it brakes."""


class Mover(NamedTuple):
    """A vehicle. Positions count from the start of its first lane."""

    slot: int
    lanes: tuple[Lane, ...]
    length: float
    width: float
    offsets: list[float]
    """How far left of each lane's centre it is."""
    jointed: bool
    accel: float
    decel: float
    """Those of its backup."""
    least: Extreme
    most: Extreme
    verified: tuple[float, float]
    """The range of next speeds that the controller has counted on."""
    cruise: float
    junctions: dict[Junction, tuple[float, float]]
    """For each supervised junction ahead, between which front positions its body is inside."""
    past: list[float]
    """Its front in each step of the margin, the oldest first."""
    overrun: float = 0.0
    """How far its shortest stop lies beyond all that it had been permitted."""
    as_leader: Extreme | None = None
    """While its reports are lost, the least that it does for those who follow it."""


class Span(NamedTuple):
    """Between which front positions a body is inside one junction, and its apron."""

    line: float
    cleared: float
    apron: float


class Precedence(NamedTuple):
    first: int
    second: int
    spans: tuple[Span, Span] | None
    """Where it holds for each of the two; nowhere for lane order."""
    delay: int
    """The steps that must lie between the two at any one place."""


class Walker(NamedTuple):
    """A person who is on the move, and a piece of ground that it may step on."""

    junction: Junction
    place: tuple[float, float]
    pace: float
    way: tuple[tuple[float, float], tuple[float, float]]
    width: float
    opens: float


class Claim(NamedTuple):
    step: float
    ballistic: bool
    movers: list[Mover]
    """The equipped vehicles for which the controller says that it has a safe input."""
    orders: list[Precedence]
    walkers: list[Walker]
    too_late: Collection[frozenset[int]] = ()
    """Pairs of which one appeared beside the other as that left a junction. No order helps."""
    followers: Collection[tuple[int, int]] = ()
    """Each leader, with a vehicle that comes after it from the same lane."""


class Breach(NamedTuple):
    slots: tuple[int, ...]
    condition: str
