"""Read each number under a table's header.

All layouts are one: a number's approach, turn and class each come from its column or from its row.
"""

import re
from collections.abc import Iterator

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.counts.cells import Line
from sumo_intersafe.experiments.counts.entries import (
    Entry,
    Interval,
    is_absent,
    read_count,
    read_times,
)
from sumo_intersafe.experiments.counts.headers import (
    LEFT_OUT,
    NUMBERS,
    UNKNOWN,
    Column,
    Header,
    has_arms,
)
from sumo_intersafe.experiments.counts.hints import USE_LABEL, USE_SITE, Hints
from sumo_intersafe.experiments.counts.periods import Said
from sumo_intersafe.experiments.counts.words import Phrase, Place, read_phrase, without_street

_TIMES = "time", "start", "end"
_LABELS = "origin", "direction", "target", "movement", *_TIMES, "date"


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[\d\W]*\d[\d\W]*", cell))


def _check_direction(cell: str) -> None:
    phrase = read_phrase(cell, s_is_south=True)
    if not phrase.roles and any(not place.travel for place in phrase.places):
        raise IntersafeError(
            f"the direction {cell!r} may be the arm or the way of travel; {USE_LABEL}, as in "
            f"'{cell}=from north' or '{cell}=northbound'"
        )


def _ends(places: list[Place], turn: str, heading: str) -> tuple[Place, Place | str]:
    """Return a count's approach, and its exit or turn. `From` and `to` win over the position."""
    places = sorted(places, key=lambda place: ("from", "", "to").index(place.end))
    targets: list[Place | str] = [*places[1:], *[turn] * bool(turn)]
    if (
        not (places and targets)
        or places[0].end == "to"
        or any(p.end == "from" for p in places[1:])
    ):
        raise IntersafeError(f"the count under {heading!r} has no approach or no turn")
    return places[0], targets[0]


class Table:
    """The numbers of one sheet."""

    def __init__(
        self, header: Header, edges: frozenset[str], hints: Hints, notes: list[str]
    ) -> None:
        self.header, self.edges, self.hints, self.notes = header, edges, hints, notes
        self.columns = list(header.columns)
        self._unit: float | None = None
        """From a line of units under the header."""
        self._s_is_south = has_arms(
            [c for line in header.body for c in self._cells(line, "target")]
        )

    @property
    def said(self) -> Said:
        heading = next((one.heading for one in self.columns if one.role in _TIMES), "")
        titles = ["\t".join(filter(None, line.cells)) for line in self.header.titles]
        return Said(self.hints.seconds, heading, titles)

    def entries(self, junction: str | None) -> Iterator[Entry]:
        """If there are several sites, the junction's id may pick one."""
        rows = self._of_one_site(self._without_footer(list(self._rows())), junction)
        try:
            self._check_columns(rows)
        except IntersafeError as error:
            raise IntersafeError(f"line {self.header.line.number}: {error}") from None
        for line in rows:
            try:
                self._check_width(line)
                yield from self._read(line)
            except IntersafeError as error:
                raise IntersafeError(f"line {line.number}: {error}") from None

    def _cells(self, line: Line, *roles: str) -> list[str]:
        both = zip(line.cells, self.columns, strict=False)
        return [cell for cell, column in both if cell and column.role in roles]

    def _leave_out(self, line: Line, why: str) -> None:
        self.notes.append(f"Line {line.number} was left out: {why}.")

    def _rows(self) -> Iterator[Line]:
        headers = [
            [cell.lower() for cell in line.cells]
            for line in (*self.header.titles[-2:], self.header.line)
        ]
        for line in self.header.body:
            if re.fullmatch(r"\[.*\]", line.cells[0]):  # the next section of a Synchro file
                return
            labels, record = self._cells(line, *_LABELS), "".join(self._cells(line, "record"))
            roles = {role for label in labels for role in read_phrase(label, self.edges).roles}
            if [cell.lower() for cell in line.cells] in headers:
                continue
            if record.lower() not in ("", "volume"):
                self.notes.append("Only the record Volume was read.")
            elif why := next((LEFT_OUT[r] for r in ("ignore", "total") if r in roles), None):
                self._leave_out(line, why)
            elif labels or record or any(map(_is_number, line.cells)):
                yield line
            elif not self._read_units(line):
                self._leave_out(line, "it is a remark")

    def _read_units(self, line: Line) -> bool:
        """Tell whether a line without labels or numbers stands in the columns of counts."""
        for cell in (cells := self._cells(line, NUMBERS)):
            if (unit := read_phrase(cell)).unknown:
                raise IntersafeError(f"line {line.number}: the unit {cell!r} is not understood")
            self._unit = unit.seconds or self._unit
        return bool(cells)

    def _is_in_words(self, line: Line) -> bool:
        """Tell a line that has other words where its time, approach or turn should be."""
        if any(re.search(r"[^\W\d]{3}|%", cell) for cell in self._cells(line, *_TIMES)):
            return True
        labels = self._cells(line, "origin", "direction", "movement", "target")
        phrases = (without_street(cell, self.edges, True) for cell in labels)
        return bool(labels) and not any(one.places or one.turn for one in phrases)

    def _without_footer(self, rows: list[Line]) -> list[Line]:
        """Leave out remarks, and the summaries that stand apart below a block of counts.

        Such a summary may repeat some lines of the block.
        """
        timed = any(column.role in _TIMES for column in self.columns)
        in_words = {line.number for line in rows if self._is_in_words(line)}
        firsts = {tuple(line.cells): line.number for line in reversed(rows)}
        plain = set(firsts.values()) - in_words
        kept, seen, below = list[Line](), set[tuple[str, ...]](), False
        for line in rows:
            has_counts = any(map(_is_number, self._cells(line, NUMBERS)))
            apart = line.number + 1 not in plain and (timed or line.number - 1 not in plain)
            if line.number in in_words and (not has_counts or (kept and apart)):
                self._leave_out(line, "it is a summary" if has_counts else "it is a remark")
                below = True
            elif below and timed and tuple(line.cells) in seen:
                self._leave_out(line, "it repeats an earlier line")
            else:
                kept.append(line)
                seen.add(tuple(line.cells))
        return kept

    def _of_one_site(self, rows: list[Line], junction: str | None) -> list[Line]:
        labelled = any(column.role in _LABELS for column in self.columns)
        for index, column in enumerate(self.columns):
            values = {tuple(line.cells[index : index + 1]) for line in rows}
            if (
                labelled
                and column.heading.lower().strip("_") == "id"
                and len(values) == len(rows) > 1
            ):
                self.columns[index] = column._replace(role="row")
        sites = [self._cells(line, "site") for line in rows]
        names, wanted = list(dict.fromkeys(" ".join(own[:1]) for own in sites)), self.hints.site
        own = [line for line, site in zip(rows, sites, strict=True) if (wanted or junction) in site]
        if wanted and not own:
            raise IntersafeError(f"has no site {wanted!r}, but {', '.join(names[:5]) or 'none'}")
        if len(names) < 2:
            return rows
        if not own:
            raise IntersafeError(f"counts several sites ({', '.join(names[:5])}); {USE_SITE}")
        self.notes.append(f"Only the site {wanted or junction} was read, of {len(names)}.")
        return own

    def _check_width(self, line: Line) -> None:
        width = len(self.columns)
        last = max(
            (n for n, column in enumerate(self.columns) if column.role == NUMBERS), default=0
        )
        is_blank = not self._cells(line, NUMBERS) and bool(self._cells(line, *_TIMES))
        if any(line.cells[width:]) or (len(line.cells) <= last and not is_blank):
            raise IntersafeError(f"has {len(line.cells)} cells, but the header has {width}")

    def _check_columns(self, rows: list[Line]) -> None:
        for index, (heading, role, _, direction) in enumerate(self.columns):
            cells = [cell for line in rows for cell in line.cells[index : index + 1] if cell]
            _check_direction(direction)
            if role == UNKNOWN and any(map(_is_number, cells)):
                if not heading:
                    raise IntersafeError(f"column {index + 1}, which has no heading, has numbers")
                raise IntersafeError(f"the column {heading!r} is not understood; {USE_LABEL}")
            if cells and role in (*LEFT_OUT, UNKNOWN):
                why = LEFT_OUT.get(role, "it is no count")
                self.notes.append(f"The column {heading!r} was left out: {why}.")
        numbers = [column for column in self.columns if column.role == NUMBERS]
        plain = [column.heading for column in numbers if not column.phrase.kind]
        if plain and len(plain) < len(numbers):
            raise IntersafeError(
                f"{plain[0]!r} may or may not include the classes beside it; {USE_LABEL}, which "
                "is cars or total"
            )

    def _label(self, cell: str, role: str) -> Phrase:
        s_is_south = role != "movement" and (role != "target" or self._s_is_south)
        phrase = without_street(cell, self.edges, s_is_south)
        if phrase.unknown or not (phrase.places or phrase.turn or phrase.kind):
            wanted = {"origin": "an approach", "kind": "a class of vehicle"}
            raise IntersafeError(
                f"{cell!r} is not {wanted.get(role, 'a turn or an arm')}; {USE_LABEL}"
            )
        if role == "direction" and cell not in self.edges:
            _check_direction(cell)
        return phrase

    def _interval(self, line: Line) -> Interval:
        date, start, end = " ".join(self._cells(line, "date")), None, None
        for cell in self._cells(line, "time", "start"):
            day, (start, *more) = read_times(cell)
            date, end = date or day, more[0] if more else None
        for cell in self._cells(line, "end"):
            day, (end, *_) = read_times(cell)
            date = date or day
        return Interval(date, start, end)

    def _read(self, line: Line) -> Iterator[Entry]:
        for cell in self._cells(line, "kind"):
            if role := next(
                (r for r in read_phrase(cell).roles if r in LEFT_OUT and r != "aside"), None
            ):
                self.notes.append(
                    f"The lines of the class {cell!r} were left out: {LEFT_OUT[role]}."
                )
                return
        # Beside a direction, the approach may be the name of a street.
        roles = (
            "direction" if self._cells(line, "direction") else "origin",
            "movement",
            "target",
            "kind",
        )
        labels = [self._label(cell, role) for role in roles for cell in self._cells(line, role)]
        interval, blank = self._interval(line), not self._cells(line, NUMBERS)
        for cell, column in zip(line.cells + [""] * len(self.columns), self.columns, strict=False):
            if column.role == NUMBERS:
                yield self._entry(line, labels, column, cell)._replace(
                    interval=interval, blank=blank
                )

    def _entry(self, line: Line, labels: list[Phrase], column: Column, cell: str) -> Entry:
        parts = [*labels, column.phrase]
        turn = next((part.turn for part in parts if part.turn), "")
        kind = next((part.kind for part in parts if part.kind), "")
        ends = _ends([place for part in parts for place in part.places], turn, column.heading)
        unit = column.phrase.seconds or self._unit
        return Entry(
            line.number, *ends, kind, Interval(), unit, read_count(cell), absent=is_absent(cell)
        )
