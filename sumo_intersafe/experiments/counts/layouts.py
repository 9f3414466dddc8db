"""Find a table's header, and read each number under it.

All layouts are one: a number's approach, turn and class each come from its column or from its row.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.counts.cells import Line
from sumo_intersafe.experiments.counts.entries import Entry, Interval, read_count, read_times
from sumo_intersafe.experiments.counts.words import Phrase, Place, read_phrase, unit_in

_BY_RANK = (
    "people", "total", "record", "site", "aside", "end", "start", "time", "date", "kind", "count",
    "movement", "origin", "target", "direction",
)  # fmt: skip
_NUMBERS, _UNKNOWN = "numbers", "unknown"
_LEFT_OUT = {"people": "it counts people", "total": "it is a total", "aside": "it is no count"}
_MAX_TITLE_LINES = 2000


class _Column(NamedTuple):
    heading: str
    role: str
    phrase: Phrase


def _role(phrase: Phrase) -> str:
    roles = set(phrase.roles)
    if "people" in roles or ("total" in roles and not (phrase.turn or phrase.kind)):
        return "people" if "people" in roles else "total"
    if phrase.unknown:
        return "aside" if "aside" in roles else _UNKNOWN
    if phrase.turn or phrase.places or phrase.kind:
        return _NUMBERS
    if phrase.roles[:2] == ("target", "origin"):  # a matrix the other way round
        return _UNKNOWN
    role = next((role for role in _BY_RANK if role in roles), "count" if phrase.seconds else "")
    if role == "site" and "count" in roles:
        return "aside"
    return _NUMBERS if role == "count" else role or _UNKNOWN


def _has_arms(cells: list[str]) -> bool:
    """Tell whether an S among these cells stands for south."""
    words = {word for cell in cells for word in re.findall(r"[a-z]+", cell.lower())}
    return words.isdisjoint({"l", "r", "u", "t", "left", "right"}) or not words.isdisjoint(
        {"n", "e", "w"}
    )


def _spread(line: Line, width: int) -> list[str]:
    """Repeat each heading of a group over the empty cells after it."""
    cells, last = [], ""
    for cell in (line.cells + [""] * width)[:width]:
        cells.append(last := cell or last)
    return cells


def _columns(line: Line, above: list[Line], edges: frozenset[str]) -> list[_Column]:
    phrases = [read_phrase(cell, edges, _has_arms(line.cells)) for cell in line.cells]
    headings = list(line.cells)
    for upper in reversed(above):
        cells = _spread(upper, len(phrases))
        groups = [read_phrase(cell, edges, True) for cell in cells]
        if len({*cells[1:]} - {""}) < 2 - bool(any(cells[1:]) and any(upper.cells[1:])):
            continue
        for index, (own, group) in enumerate(zip(phrases, groups, strict=True)):
            adds = (group.places and not own.places) or (group.kind and not own.kind)
            if _role(own) == _NUMBERS and not group.unknown and (adds or _role(group) in _LEFT_OUT):
                phrases[index] = own._replace(
                    places=own.places or group.places, kind=own.kind or group.kind,
                    roles=own.roles + group.roles,
                )  # fmt: skip
                headings[index] = f"{cells[index]} {headings[index]}"
    columns = [_Column(h, _role(p), p) for h, p in zip(headings, phrases, strict=True)]
    corner = re.fullmatch(r"(o\W?d)?", "".join(headings[:1]), re.I)
    if (
        corner
        and sum(bool(p.places or p.turn) for p in phrases) > 1
        and not any(p.places and p.turn for p in phrases)
    ):
        columns[0] = columns[0]._replace(role="origin")
    return columns


def _is_header(columns: list[_Column]) -> bool:
    roles = {column.role for column in columns}
    numbers = [column.phrase for column in columns if column.role == _NUMBERS]
    from_row = bool(roles & {"origin", "direction"})
    if roles & {"movement"} or (from_row and "target" in roles):
        return bool(numbers) or any("count" in column.phrase.roles for column in columns)
    return any(len(p.places) + bool(p.turn) + from_row > 1 for p in numbers)


def _heads_groups(line: Line, below: list[Line], edges: frozenset[str]) -> bool:
    """Tell whether a line is only the upper of two header lines."""
    texts = [one for one in below if not any(re.search(r"\d", cell) for cell in one.cells[1:])]
    return any(
        one.cells != line.cells and _is_header(_columns(one, [line], edges)) for one in texts
    )


class Table:
    """The numbers of one sheet."""

    def __init__(self, lines: list[Line], edges: frozenset[str]) -> None:
        self.edges, self.notes, self.columns = edges, dict[str, None](), list[_Column]()
        self.sites: dict[str, None] = {}
        self._seconds: float | None = None
        lines = [line for line in lines if any(line.cells) and line.cells[0][:1] != "#"]
        for index, line in enumerate(lines[:_MAX_TITLE_LINES]):
            columns = _columns(line, lines[max(index - 3, 0) : index], edges)
            if _is_header(columns) and not _heads_groups(line, lines[index + 1 : index + 2], edges):
                self.columns, self._header, self._body = columns, line, lines[index + 1 :]
                for title in lines[:index]:
                    self._seconds = unit_in(" ".join(title.cells))[0] or self._seconds
                break

    def entries(self, site: str | None) -> Iterator[Entry]:
        """If there are several sites, `site` picks one."""
        rows = list(self._rows())
        for line in rows:
            self.sites[" ".join(self._cells(line, "site")[:1])] = None
        if len(self.sites) > 1 and site not in self.sites:
            raise IntersafeError(
                f"counts several sites ({', '.join(list(self.sites)[:5])}); keep one"
            )
        self._check_columns(rows)
        targets = [cell for line in rows for cell in self._cells(line, "target")]
        for line in rows:
            try:
                if len(self.sites) == 1 or self._cells(line, "site")[0] == site:
                    yield from self._read(line, _has_arms(targets))
            except IntersafeError as error:
                raise IntersafeError(f"line {line.number}: {error}") from None

    def _cells(self, line: Line, *roles: str) -> list[str]:
        return [
            c
            for c, column in zip(line.cells, self.columns, strict=False)
            if c and column.role in roles
        ]

    def _rows(self) -> Iterator[Line]:
        for line in self._body:
            cells = line.cells
            if re.fullmatch(r"\[.*\]", cells[0]):  # the next section of a Synchro file
                return
            labels = self._cells(
                line, "origin", "direction", "target", "movement", "time", "start", "date"
            )
            record = "".join(self._cells(line, "record")).lower()
            if [cell.lower() for cell in cells] == [cell.lower() for cell in self._header.cells]:
                continue
            if record not in ("", "volume"):
                self.notes["Only the record Volume was read."] = None
            elif any("total" in read_phrase(label, self.edges).roles for label in labels):
                self.notes[f"Line {line.number} was left out: it is a total."] = None
            elif not (labels or record) and not any(re.match(r"[\d.]+$", cell) for cell in cells):
                self._read_units(line)
            else:
                self._check_width(line)
                yield line

    def _read_units(self, line: Line) -> None:
        for cell in self._cells(line, _NUMBERS):
            if (unit := read_phrase(cell)).unknown:
                raise IntersafeError(f"line {line.number}: the unit {cell!r} is not understood")
            self._seconds = unit.seconds or self._seconds

    def _check_width(self, line: Line) -> None:
        width, needed = (
            len(self.columns),
            [n for n, c in enumerate(self.columns) if c.role == _NUMBERS],
        )
        if any(line.cells[width:]) or len(line.cells) <= max(needed, default=0):
            raise IntersafeError(
                f"line {line.number}: has {len(line.cells)} cells, but the header has {width}"
            )

    def _check_columns(self, rows: list[Line]) -> None:
        for index, (heading, role, _) in enumerate(self.columns):
            cells = [cell for line in rows for cell in line.cells[index : index + 1] if cell]
            if role == _UNKNOWN and any(re.fullmatch(r"[\d\W]*\d[\d\W]*", cell) for cell in cells):
                name = repr(heading) if heading else f"{index + 1}, which has no heading,"
                raise IntersafeError(
                    f"line {self._header.number}: the column {name} is not understood; "
                    "rename or remove it"
                )
            if cells and role in (*_LEFT_OUT, _UNKNOWN):
                self.notes[
                    f"The column {heading!r} was left out: {_LEFT_OUT.get(role, 'it is no count')}."
                ] = None
        numbers = [column for column in self.columns if column.role == _NUMBERS]
        plain = [column.heading for column in numbers if not column.phrase.kind]
        if plain and len(plain) < len(numbers):
            raise IntersafeError(
                f"{plain[0]!r} may or may not include the classes beside it; call it cars or total"
            )

    def _label(self, cell: str, role: str, s_is_south: bool) -> Phrase:
        phrase = read_phrase(
            cell, self.edges, role != "movement" and (role != "target" or s_is_south)
        )
        if phrase.unknown or not (phrase.places or phrase.turn or phrase.kind):
            wanted = {"origin": "an approach", "kind": "a class of vehicle"}.get(
                role, "a turn or an arm"
            )
            raise IntersafeError(f"{cell!r} is not {wanted}")
        if (
            role == "direction"
            and not phrase.roles
            and any(p.angle is not None and not p.travel for p in phrase.places)
        ):
            raise IntersafeError(
                f"the direction {cell!r} may be the arm or the way of travel; "
                "write it like 'from north' or 'southbound'"
            )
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

    def _read(self, line: Line, s_is_south: bool) -> Iterator[Entry]:
        roles = ("direction", "origin") if self._cells(line, "direction") else ("origin",)
        # Beside a direction, the approach may be the name of a street.
        starts = [self._label(cell, roles[0], True) for cell in self._cells(line, roles[0])]
        rest = [
            self._label(cell, role, s_is_south)
            for role in ("movement", "target", "kind")
            for cell in self._cells(line, role)
            if not (role == "kind" and "people" in read_phrase(cell).roles)
        ]
        if len(rest) < len(self._cells(line, "movement", "target", "kind")):
            self.notes["The lines that count people were left out."] = None
            return
        for cell, column in zip(line.cells, self.columns, strict=False):
            if column.role == _NUMBERS:
                parts = [*starts, *rest, column.phrase]
                places = [place for part in parts for place in part.places]
                turn, kind = (
                    next(filter(None, (getattr(p, f) for p in parts)), "") for f in ("turn", "kind")
                )
                targets: list[Place | str] = [*places[1:], *[turn] * bool(turn)]
                if not (places and targets):
                    raise IntersafeError(
                        f"the count under {column.heading!r} has no approach or no turn"
                    )
                seconds = column.phrase.seconds or self._seconds
                yield Entry(
                    line.number,
                    places[0],
                    targets[0],
                    kind,
                    self._interval(line),
                    seconds,
                    read_count(cell),
                )
