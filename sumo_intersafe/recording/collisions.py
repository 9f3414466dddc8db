"""One row per pair that collided, whoever saw it and however often."""

from typing import Any

from sumo_intersafe.recording.traversals import Identity


class Collisions:
    def __init__(self) -> None:
        self._rows: dict[frozenset[str], tuple[Any, ...]] = {}
        self._witnesses: dict[frozenset[str], set[str]] = {}

    def add(
        self,
        witness: str,
        time: float,
        junction: str | None,
        place: tuple[float, float],
        pair: tuple[Identity, Identity],
        speeds: tuple[float, float],
    ) -> None:
        a, b = pair
        key = frozenset((a.name, b.name))
        row = (
            round(time, 3), junction, *place, a.name, b.name, a.type, b.type, *speeds,
            a.equipped, b.equipped,
        )  # fmt: skip
        # Sightings come in batches, so the row is picked by what it says, not by when it came.
        rows = (row, self._rows.get(key, row))
        self._rows[key] = min(rows, key=lambda r: (r[1] is None, r[0], r[4], r[2:4]))
        self._witnesses.setdefault(key, set()).add(witness)

    def rows(self) -> list[tuple[Any, ...]]:
        rows = [
            (*row, "both" if len(self._witnesses[key]) > 1 else min(self._witnesses[key]))
            for key, row in self._rows.items()
        ]
        return sorted(rows, key=lambda row: (row[0], row[4], row[5]))
