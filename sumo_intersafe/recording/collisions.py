"""One row per pair that collided, whoever saw it and however often."""

from typing import Any

from sumo_intersafe.recording.traversals import Identity

STRIKE_MPS = 0.5
"""Contact with a person is a strike if the vehicle is faster than this."""


class Collisions:
    def __init__(self) -> None:
        self._rows: dict[frozenset[str], tuple[Any, ...]] = {}
        self._witnesses: dict[frozenset[str], set[str]] = {}
        self._strikes: set[frozenset[str]] = set()

    def add(
        self,
        witness: str,
        time: float,
        junction: str | None,
        place: tuple[float, float],
        pair: tuple[Identity, Identity],
        speeds: tuple[float, float],
    ) -> None:
        (a, b), speeds = (pair[::-1], speeds[::-1]) if pair[0].person else (pair, speeds)
        key = frozenset((a.name, b.name, *[""] * b.person))
        row = (
            round(time, 3), junction, *place, a.name, b.name, a.type, b.type, *speeds,
            a.equipped, b.equipped, b.person,
        )  # fmt: skip
        # Sightings come in batches, so the row is picked by what it says, not by when it came.
        rows = (row, self._rows.get(key, row))
        self._rows[key] = min(rows, key=lambda r: (r[1] is None, r[0], r[4], r[2:4]))
        self._witnesses.setdefault(key, set()).add(witness)
        if b.person and junction is not None and speeds[0] > STRIKE_MPS:
            self._strikes.add(key)

    def figures(self) -> dict[str, int]:
        at_junctions = sum(row[1] is not None for row in self._rows.values())
        others = len(self._rows) - at_junctions
        return {
            "collisions": at_junctions,
            "other_collisions": others,
            "people_struck": len(self._strikes),
        }

    def rows(self) -> list[tuple[Any, ...]]:
        rows = [
            (
                *row[:-1],
                "both" if len(self._witnesses[key]) > 1 else min(self._witnesses[key]),
                row[-1],
            )
            for key, row in self._rows.items()
        ]
        return sorted(rows, key=lambda row: (row[0], row[4], row[5]))
