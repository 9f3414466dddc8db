"""Join the overrides of single steps into episodes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

GUARD = "guard"
"""The action of a command that was in force, but did not bind."""
_PAUSE_S = 1.0
"""Overrides of one vehicle in one direction that are this close belong to one episode."""


class Override(NamedTuple):
    """What the supervisor did to one vehicle in one step. Speeds are in m/s."""

    action: str
    """`brake`, `accelerate`, `guard`, `keep lane` or `change lane`."""
    wanted: float
    allowed: float
    cause: str
    other: str | None
    """The vehicle that forced it."""
    junction: str | None
    area: str | None


@dataclass(slots=True)
class _Episode:
    start: float
    end: float
    place: tuple[float, float]
    first: Override
    strongest: Override

    def row(self, vehicle: str) -> tuple[Any, ...]:
        first = self.first
        return (
            vehicle, first.junction, round(self.start, 3), round(self.end - self.start, 3),
            *self.place, first.action, first.cause, self.strongest.wanted, self.strongest.allowed,
            first.other, first.area,
        )  # fmt: skip


def _kind(override: Override) -> tuple[str, str]:
    return override.action, override.cause


class Episodes:
    def __init__(self, step_length: float, locate: Callable[[str], tuple[float, float]]) -> None:
        self.step_length, self._locate = step_length, locate
        self._open: dict[str, _Episode] = {}

    def update(self, time: float, overrides: Mapping[str, Override]) -> list[tuple[Any, ...]]:
        """Take the step that ended at `time`, and return the rows of the episodes that are over."""
        over = []
        for vehicle, now in overrides.items():
            episode = self._open.get(vehicle)
            if episode and episode.first.action == GUARD != now.action:
                episode.first = now
            elif episode and now.action != GUARD and _kind(episode.first) != _kind(now):
                over.append(self._open.pop(vehicle).row(vehicle))
                episode = None
            if episode is None:
                start = time - self.step_length
                self._open[vehicle] = _Episode(start, time, self._locate(vehicle), now, now)
                continue
            episode.end, strongest = time, episode.strongest
            if abs(now.wanted - now.allowed) > abs(strongest.wanted - strongest.allowed):
                episode.strongest = now
        if len(self._open) > len(overrides):
            for vehicle in [v for v, e in self._open.items() if time - e.end > _PAUSE_S]:
                over.append(self._open.pop(vehicle).row(vehicle))
        return over

    def open_rows(self) -> list[tuple[Any, ...]]:
        return [episode.row(vehicle) for vehicle, episode in self._open.items()]
