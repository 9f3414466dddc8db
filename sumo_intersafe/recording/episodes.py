"""Join the overrides of single steps into episodes."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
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
    to_conflict: tuple[float, float]
    braking: float = 0.0
    jerk: float = 0.0

    def row(self, vehicle: str) -> tuple[Any, ...]:
        first = self.first
        return (
            vehicle, first.junction, round(self.start, 3), round(self.end - self.start, 3),
            *self.place, first.action, first.cause, self.strongest.wanted, self.strongest.allowed,
            first.other, first.area, round(self.braking, 3), round(self.jerk, 3), *self.to_conflict,
        )  # fmt: skip


def _kind(override: Override) -> tuple[str, str]:
    return override.action, override.cause


class Episodes:
    def __init__(
        self,
        step_length: float,
        locate: Callable[[str], tuple[float, float]],
        to_conflict: Callable[[str, Override], tuple[float, float]],
    ) -> None:
        self.step_length, self._locate, self._to_conflict = step_length, locate, to_conflict
        self._speeds: deque[tuple[Sequence[str], Sequence[float]]] = deque(maxlen=3)
        """The vehicles and their speeds in the last steps."""
        self._open: dict[str, _Episode] = {}

    def _note_motion(self, vehicle: str, episode: _Episode) -> None:
        speeds = [own[names.index(vehicle)] for names, own in self._speeds if vehicle in names]
        rates = [(after - before) / self.step_length for before, after in pairwise(speeds)]
        episode.braking = max(episode.braking, -rates[-1] if rates else 0.0)
        if len(rates) == 2:
            episode.jerk = max(episode.jerk, abs(rates[1] - rates[0]) / self.step_length)

    def update(
        self,
        time: float,
        overrides: Mapping[str, Override],
        names: Sequence[str],
        speeds: Sequence[float],
    ) -> list[tuple[Any, ...]]:
        """Take the step that ended at `time`, and return the rows of the episodes that are over."""
        self._speeds.append((names, speeds))
        over = []
        for vehicle, now in overrides.items():
            episode = self._open.get(vehicle)
            if episode and episode.first.action == GUARD != now.action:
                episode.first = now
            elif episode and now.action != GUARD and _kind(episode.first) != _kind(now):
                over.append(self._open.pop(vehicle).row(vehicle))
                episode = None
            if episode is None:
                start, ahead = time - self.step_length, self._to_conflict(vehicle, now)
                episode = _Episode(start, time, self._locate(vehicle), now, now, ahead)
                self._open[vehicle] = episode
            self._note_motion(vehicle, episode)
            episode.end, strongest = time, episode.strongest
            if abs(now.wanted - now.allowed) > abs(strongest.wanted - strongest.allowed):
                episode.strongest = now
        if len(self._open) > len(overrides):
            for vehicle in [v for v, e in self._open.items() if time - e.end > _PAUSE_S]:
                over.append(self._open.pop(vehicle).row(vehicle))
        return over

    def open_rows(self) -> list[tuple[Any, ...]]:
        return [episode.row(vehicle) for vehicle, episode in self._open.items()]
