"""Trajectories as tables: around the worst encounters, of every traversal, or whole."""

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from sumo_intersafe.compiled import Array
from sumo_intersafe.geometry.bodies import UX, UY, X, Y
from sumo_intersafe.recording.encounters import Encounter
from sumo_intersafe.recording.history import Batch
from sumo_intersafe.recording.tables import from_columns
from sumo_intersafe.recording.tracks import COLUMNS, SPEED, STEP
from sumo_intersafe.recording.traversals import Identity, Traversal

WORST_KEPT = 8
BEFORE_S, AFTER_S = 5.0, 4.0
_FRAME_S = 0.1
RADIUS_M = 50.0


def danger(kind: str, ttc: float, pet: float, distance: float, delta_v: float) -> float:
    """Rank crashes first, by delta-v; then the rest by delta-v over the time that was to spare."""
    if distance == 0:
        return 1e3 + delta_v
    if not math.isnan(ttc):
        return delta_v / (ttc + 0.5)
    return 0.0 if kind == "following" else delta_v / (pet + 2.0)  # never on a collision course


class Clips:
    def __init__(self, start: float, step_length: float) -> None:
        self.start, self.step_length = start, step_length
        self._worst: list[list[float]] = [[], [], []]

    def wants(self, event: Encounter) -> bool:
        """Tell whether an encounter is among the worst so far, by danger, TTC or PET; note it."""
        threat = danger(event.kind, event.ttc, event.pet, event.distance, event.delta_v)
        wanted = False
        for worst, score in zip(self._worst, (threat, -event.ttc, -event.pet), strict=True):
            if not math.isnan(score) and (len(worst) < WORST_KEPT or score > worst[0]):
                (heapq.heappush if len(worst) < WORST_KEPT else heapq.heapreplace)(worst, score)
                wanted = True
        return wanted

    def table(
        self, number: int, event: Encounter, bystanders: Iterable[tuple[Identity, Array]]
    ) -> Any:
        first = event.step - BEFORE_S / self.step_length
        last = event.step + AFTER_S / self.step_length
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
        kept = np.hypot(rows[:, X] - event.place[0], rows[:, Y] - event.place[1]) < RADIUS_M
        kept &= rows[:, STEP] % max(round(_FRAME_S / self.step_length), 1) == 0
        rows, owners = rows[kept], owners[kept]
        names = pa.array([who.name for who in people]).take(owners)
        return from_columns(
            "clips", (np.full(len(owners), number), names, *self._poses(rows, people, owners))
        )

    def trajectories(self, traversals: Sequence[Traversal]) -> Any:
        people = [one.who for one in traversals]
        owners = np.repeat(np.arange(len(people)), [one.new_rows for one in traversals])
        rows = np.concatenate(
            [one.party.track[len(one.party.track) - one.new_rows :] for one in traversals]
        )
        labels = [who.name for who in people], [one.movement.id for one in traversals]
        texts = (pa.array(label).take(owners) for label in labels)
        return from_columns("trajectories", (*texts, *self._poses(rows, people, owners)))

    def tracks(self, batch: Batch, who: Callable[[int], Identity], lanes: Any) -> Any:
        """`lanes` is an Arrow array of the lanes' ids. Parked vehicles are left out."""
        kept = batch.lanes < len(lanes)
        slots, owners = np.unique(batch.slots[kept], return_inverse=True)
        people, angles = list(map(who, slots.tolist())), np.radians(batch.angles[kept])
        rows = np.zeros((len(owners), COLUMNS))
        rows[:, UX], rows[:, UY], rows[:, SPEED] = (
            np.sin(angles),
            np.cos(angles),
            batch.speeds[kept],
        )
        halves = np.array([one.length / 2 for one in people])[owners, np.newaxis]
        rows[:, [X, Y]] = batch.fronts[kept] - rows[:, [UX, UY]] * halves
        rows[:, STEP] = np.repeat(batch.first_step + np.arange(len(batch.counts)), batch.counts)[
            kept
        ]
        texts = (
            pa.array([one.name for one in people], pa.string()).take(owners),
            lanes.take(batch.lanes[kept]),
        )
        return from_columns("tracks", (*texts, *self._poses(rows, people, owners)))

    def _poses(self, rows: Array, people: Sequence[Identity], owners: Array) -> tuple[Array, ...]:
        sizes = np.array([(who.length, who.width, who.person) for who in people]).reshape(-1, 3)[
            owners
        ]
        (lengths, widths, persons), columns = sizes.T, rows.T
        return (
            np.round(self.start + columns[STEP] * self.step_length, 3), columns[X], columns[Y],
            np.arctan2(columns[UY], columns[UX]), lengths, widths, columns[SPEED], persons > 0,
        )  # fmt: skip
