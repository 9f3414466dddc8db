"""What a policy sees, and what it may answer. Units are metres and seconds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple, Protocol, runtime_checkable


class Vehicle(NamedTuple):
    id: str
    distance: float
    """From its front to the stop line; negative once it is past."""
    speed: float
    movement: str
    """Approach lane `>` exit lane."""
    turn: str
    length: float
    type: str
    equipped: bool
    waited: float
    """How long it has stood."""
    approach: str
    """Its lane at the stop line."""
    acceleration: float
    earliest: float
    """The simulation time at which it would reach the line on an empty road, or did."""
    top_speed: float
    """On the approach: its speed limit, or a lower speed that it was given through TraCI."""
    crossing_speed: float
    """The same in the junction, where a turn is slower."""
    max_acceleration: float
    lawful: bool
    """Its speed mode has it give way and stop at red."""
    light: str
    """`green` or `red` (yellow too); empty if it has no light, or ignores it."""
    has_stop: bool
    """Its route has a stop before the line."""


@dataclass(frozen=True)
class Junction:
    id: str
    time: float
    step: float
    vehicles: tuple[Vehicle, ...]
    """Those in it or within 150 m of it, the nearest first."""
    headway: Callable[[Vehicle, Vehicle], float | None] = field(repr=False)
    """How long after the first the second may pass its stop line, with the margin.

    It is None if their ways never meet.
    """
    must_give_way: Callable[[Vehicle, Vehicle], bool] = field(repr=False)
    """Whether the network's right of way has the first wait for the second."""

    @cached_property
    def conflicts(self) -> frozenset[tuple[str, str]]:
        """The pairs of these vehicles' movements that cross or merge, each both ways round."""
        users = {one.movement: one for one in self.vehicles}.values()
        return frozenset(
            (a.movement, b.movement)
            for a in users
            for b in users
            if a.approach != b.approach and self.headway(a, b) is not None
        )


class Proposal(NamedTuple):
    """All parts are optional, and name vehicles by id. A vehicle left out is left to its driver."""

    order: Sequence[str] = ()
    """They are to cross in this order, each as soon as it can."""
    times: Mapping[str, float] = MappingProxyType({})
    """Each is to pass its stop line at this simulation time, and no sooner."""
    speeds: Mapping[str, float] = MappingProxyType({})
    """Each is to go no faster than this in the next step."""
    foes: Mapping[str, str] = MappingProxyType({})
    """For the log: the vehicle for whose sake each is slowed."""


@runtime_checkable
class Policy(Protocol):
    """It is asked in each step, for each junction with vehicles.

    An attribute `period` has it asked only every so many seconds. Orders and times then stand in
    between, and a junction that was given speeds is still asked in the next step.
    """

    def propose(self, junction: Junction) -> Proposal: ...
