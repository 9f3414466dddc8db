"""What the user says about a count file that could mean two things."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.counts.words import read_phrase
from sumo_intersafe.settings import check_number

USE_INTERVAL = "say how long each count lasted with --interval MINUTES (counts_interval in a plan)"
USE_LABEL = "say what it means with --label TEXT=MEANING (counts_labels in a plan)"
USE_SHEET = "choose one with --sheet NAME (counts_sheet in a plan)"
USE_SITE = "choose one with --site ID (counts_site in a plan)"


@dataclass(frozen=True)
class Hints:
    interval: float | None = None
    """In minutes."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """The file's words, each with ours or an edge's id, or with `ignore`."""
    sheet: str | None = None
    site: str | None = None

    def __post_init__(self) -> None:
        if self.interval is not None:
            check_number("the interval in minutes", self.interval, 0.01, 1e6)

    @property
    def seconds(self) -> float | None:
        return self.interval and self.interval * 60

    def check_labels(self, edges: frozenset[str]) -> None:
        for text, meaning in self.labels.items():
            if not (text and meaning) or read_phrase(meaning, edges).unknown:
                raise IntersafeError(
                    f"the label {text!r} cannot mean {meaning!r}. Give an edge's id, an arm, a "
                    "turn, a class, a heading such as approach or count, or ignore"
                )

    def reworded(self, cell: str) -> str:
        """Replace a cell that is a label, or else the labels among its words."""
        meanings = {text.casefold(): meaning for text, meaning in self.labels.items()}

        def meaning(text: str) -> str:
            found = meanings.get(text.casefold(), text)
            return f"{text} (ignore)" if found.casefold() == "ignore" else found

        if not meanings or cell.casefold() in meanings:
            return meaning(cell) if meanings else cell
        texts = "|".join(map(re.escape, sorted(self.labels, key=len, reverse=True)))
        pattern = rf"(?<![^\W_])(?:{texts})(?![^\W_])"
        is_a_value = not any(map(str.isalpha, cell))
        return cell if is_a_value else re.sub(pattern, lambda m: meaning(m[0]), cell, flags=re.I)
