"""Keep the trajectories around the worst encounters, for the report's replay."""

import heapq
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.bodies import UX, UY, X, Y
from sumo_intersafe.recording.encounters import Encounter
from sumo_intersafe.recording.tables import from_columns
from sumo_intersafe.recording.tracks import SPEED, STEP
from sumo_intersafe.recording.traversals import Identity

WORST_KEPT = 8
_BEFORE_S, _AFTER_S = 5.0, 4.0
_FRAME_S = 0.1
_RADIUS_M = 50.0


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

    def table(
        self, number: int, event: Encounter, bystanders: Iterable[tuple[Identity, Array]]
    ) -> Any:
        first = event.step - _BEFORE_S / self.step_length
        last = event.step + _AFTER_S / self.step_length
        last = min(last, max(event.a.last_step, event.b.last_step))
        tracks = {traversal.who: traversal.party.track for traversal in (event.a, event.b)} | dict(
            bystanders
        )
        people, pieces = sorted(tracks), []
        for track in map(tracks.__getitem__, people):  # a track has a row for every step
            begin = int(track[0, STEP])
            pieces.append(track[max(math.ceil(first) - begin, 0) : max(int(last) + 1 - begin, 0)])
        rows = np.concatenate(pieces)
        owners = np.repeat(np.arange(len(people)), list(map(len, pieces)))
        kept = np.hypot(rows[:, X] - event.place[0], rows[:, Y] - event.place[1]) < _RADIUS_M
        kept &= rows[:, STEP] % max(round(_FRAME_S / self.step_length), 1) == 0
        rows, owners = rows[kept].T, owners[kept]
        lengths, widths = np.array([(who.length, who.width) for who in people])[owners].T
        return from_columns("clips", (
            np.full(len(owners), number), pa.array([who.name for who in people]).take(owners),
            np.round(self.start + rows[STEP] * self.step_length, 3), rows[X], rows[Y],
            np.arctan2(rows[UY], rows[UX]), lengths, widths, rows[SPEED],
        ))  # fmt: skip
