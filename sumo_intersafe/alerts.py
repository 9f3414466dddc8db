"""What a user must know to trust a run's figures. Each kind is counted, and warned of once."""

import warnings
from collections import Counter
from collections.abc import Mapping
from typing import Any

LONG_HOLD, TELEPORTED, LONG_STEP = "long hold", "teleported while held", "step over tau"
LONG_HOLD_S = 60.0
_MEANINGS = {
    LONG_HOLD: "held by the supervisor for over a minute. A jam lowers the count of near misses",
    TELEPORTED: "teleported by SUMO while the supervisor held it. The supervisor may have caused "
    "the jam",
    LONG_STEP: "given a tau below the step length. SUMO's car following can then crash, and the "
    "guarantee does not hold",
}


class Alerts:
    def __init__(self) -> None:
        self.counts = Counter[str]()
        """Of vehicles, by kind."""
        self._noted: set[tuple[str, str]] = set()

    def note(self, kind: str, vehicle: str, time: float) -> None:
        if (kind, vehicle) in self._noted:
            return
        self._noted.add((kind, vehicle))
        self.counts[kind] += 1
        if self.counts[kind] == 1:
            warnings.warn(
                f"sumo_intersafe: at {time:g} s, {vehicle!r} was {_MEANINGS[kind]}. More of these "
                f"are only counted, as the alert {kind!r}.",
                RuntimeWarning,
                stacklevel=1,
            )


def in_words(summary: Mapping[str, Any]) -> list[str]:
    """Return a sentence for each of a run's alerts, and the caveats of its data."""
    return [*summary.get("caveats", ())] + [
        f"{count:,} vehicle{'s were each' if count > 1 else ' was'} {_MEANINGS.get(kind, kind)}."
        for kind, count in summary.get("alerts", {}).items()
    ]
