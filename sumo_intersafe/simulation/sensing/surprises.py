"""Count the ways in which SUMO did not do what we assumed, and warn once of each."""

import warnings
from collections import Counter

MEANINGS = {
    "too fast": "was faster than foreseen",
    "too slow": "braked on a free road",
    "disobeyed": "did not follow a command",
    "stopped short": "braked harder than its emergencyDecel",
    "jumped": "is not where its speed would have taken it",
    "seen late": "came near a junction sooner than it should have been able to",
    "unannounced": "came or went without SUMO listing it",
}


class Surprises:
    def __init__(self) -> None:
        self.counts = Counter[str]()

    def note(self, kind: str, vehicle: str, time: float) -> None:
        self.counts[kind] += 1
        if self.counts[kind] == 1:
            warnings.warn(
                f"sumo_intersafe: at {time:g} s, {vehicle!r} {MEANINGS[kind]}. It was read anew. "
                f"More of these are only counted, as the surprise {kind!r}.",
                RuntimeWarning,
                stacklevel=1,
            )
