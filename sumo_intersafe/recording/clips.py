"""Keep the trajectories around the worst encounters, for the report's replay."""

import heapq
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.bodies import UX, UY, X, Y
from sumo_intersafe.recording.encounters import Encounter
from sumo_intersafe.recording.tracks import SPEED, STEP
from sumo_intersafe.recording.visits import Identity

WORST_KEPT = 8
_BEFORE_S, _AFTER_S = 5.0, 4.0
_FRAME_S = 0.1
_RADIUS_M = 50.0
_FAR_M = 300.0


def severity(kind: str, ttc: float, pet: float, distance: float, delta_v: float) -> float:
    """Rank crashes first, by delta-v; then the rest by delta-v over the time that was to spare."""
    if distance == 0:
        return 1e3 + delta_v
    if not math.isnan(ttc):
        return delta_v / (ttc + 0.5)
    return 0.0 if kind == "following" else delta_v / (pet + 2.0)  # never on a collision course


class Clips:
    def __init__(self, start: float, step_length: float) -> None:
        self.start, self.step_length = start, step_length
        self._worst: list[float] = []

    def wants(self, event: Encounter) -> bool:
        """Tell whether an encounter is among the worst so far, and note it if so."""
        score = severity(event.kind, event.ttc, event.pet, event.distance, event.delta_v)
        if len(self._worst) < WORST_KEPT:
            heapq.heappush(self._worst, score)
            return True
        return heapq.heappushpop(self._worst, score) < score

    def rows(
        self, number: int, event: Encounter, bystanders: Iterable[tuple[Identity, Array]]
    ) -> Iterator[tuple[Any, ...]]:
        first = event.step - _BEFORE_S / self.step_length
        last = event.step + _AFTER_S / self.step_length
        last = min(last, max(event.a.last_step, event.b.last_step))
        stride = max(round(_FRAME_S / self.step_length), 1)
        tracks = {visit.who: visit.party.track for visit in (event.a, event.b)} | dict(bystanders)
        for who in sorted(tracks):
            track = tracks[who]
            if track[-1, STEP] < first or math.dist(track[-1, :2], event.place) > _FAR_M:
                continue
            steps = track[:, STEP]
            track = track[(steps >= first) & (steps <= last) & (steps % stride == 0)]
            near = np.hypot(track[:, X] - event.place[0], track[:, Y] - event.place[1]) < _RADIUS_M
            for row in track[near].tolist():
                time = round(self.start + row[STEP] * self.step_length, 3)
                heading = math.atan2(row[UY], row[UX])
                yield (
                    number, who.name, time, row[X], row[Y], heading, who.length, who.width,
                    row[SPEED],
                )  # fmt: skip
