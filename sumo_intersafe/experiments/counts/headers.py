"""Find a table's header, and what each of its columns holds."""

import re
from typing import NamedTuple

from sumo_intersafe.experiments.counts.cells import Line
from sumo_intersafe.experiments.counts.words import Phrase, without_street

_BY_RANK = (
    "people", "total", "record", "site", "aside", "end", "start", "time", "date", "kind", "count",
    "movement", "origin", "target", "direction",
)  # fmt: skip
NUMBERS, UNKNOWN = "numbers", "unknown"
LEFT_OUT = {
    "people": "it counts people", "total": "it is a total", "aside": "it is no count",
    "ignore": "its label says so", "no turn": "it has no turn", "row": "it numbers the rows",
}  # fmt: skip
_MAX_TITLE_LINES = 2000


class Column(NamedTuple):
    heading: str
    role: str
    phrase: Phrase
    direction: str = ""
    """A label above it, in a row that is called `Direction`."""


class Header(NamedTuple):
    columns: list[Column]
    line: Line
    titles: list[Line]
    body: list[Line]


def _role(phrase: Phrase) -> str:
    roles = set(phrase.roles)
    if "ignore" in roles:
        return "ignore"
    if "people" in roles or ("total" in roles and not (phrase.turn or phrase.kind)):
        return "people" if "people" in roles else "total"
    if phrase.unknown:
        return "aside" if "aside" in roles and not phrase.turn else UNKNOWN
    if phrase.turn or phrase.places or phrase.kind:
        return NUMBERS
    if phrase.roles[:2] == ("target", "origin"):  # a matrix the other way round
        return UNKNOWN
    role = next((role for role in _BY_RANK if role in roles), "count" if phrase.seconds else "")
    if role == "site" and "count" in roles:
        return "aside"
    return NUMBERS if role == "count" else role or UNKNOWN


def has_arms(cells: list[str]) -> bool:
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


def _columns(line: Line, above: list[Line], edges: frozenset[str]) -> list[Column]:
    s_is_south = has_arms(line.cells)
    phrases = [without_street(cell, edges, s_is_south) for cell in line.cells]
    headings, directions = list(line.cells), [""] * len(phrases)
    for upper in reversed(above):
        cells = _spread(upper, len(phrases))
        groups = [without_street(cell, edges, True) for cell in cells]
        if len({*cells[1:]} - {""}) < 2 - bool(any(cells[1:]) and any(upper.cells[1:])):
            continue
        for index, (own, group) in enumerate(zip(phrases, groups, strict=True)):
            adds = (group.places and not own.places) or (group.kind and not own.kind)
            is_known = not group.unknown or _role(group) == "ignore"
            if _role(own) == NUMBERS and is_known and (adds or _role(group) in LEFT_OUT):
                if group.places and not own.places and _role(groups[0]) == "direction":
                    directions[index] = cells[index]
                phrases[index] = own._replace(
                    places=own.places or group.places, kind=own.kind or group.kind,
                    roles=own.roles + group.roles,
                )  # fmt: skip
                headings[index] = f"{cells[index]} {headings[index]}"
    columns = [
        Column(h, _role(p), p, d) for h, p, d in zip(headings, phrases, directions, strict=True)
    ]
    corner = re.fullmatch(r"(o\W?d)?", "".join(headings[:1]), re.I)
    if (
        corner
        and sum(bool(p.places or p.turn) for p in phrases) > 1
        and not any(p.places and p.turn for p in phrases)
    ):
        columns[0] = columns[0]._replace(role="origin")
    return columns


def _is_header(columns: list[Column]) -> bool:
    roles = {column.role for column in columns}
    numbers = [column.phrase for column in columns if column.role == NUMBERS]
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


def _without_approach_totals(columns: list[Column]) -> list[Column]:
    """Among columns by turn, one that names only an approach cannot be put on any turn."""
    if any(column.role in ("origin", "direction", "target", "movement") for column in columns):
        return columns
    return [
        one._replace(role="no turn")
        if one.role == NUMBERS and len(one.phrase.places) == 1 and not one.phrase.turn
        else one
        for one in columns
    ]


def find_header(lines: list[Line], edges: frozenset[str]) -> Header | None:
    """Of a Synchro file, only the section `[Lanes]` is looked at."""
    lines = [line for line in lines if any(line.cells) and line.cells[0][:1] != "#"]
    lines = lines[next((n for n, one in enumerate(lines) if one.cells[0] == "[Lanes]"), 0) :]
    for index, line in enumerate(lines[:_MAX_TITLE_LINES]):
        columns = _columns(line, lines[max(index - 3, 0) : index], edges)
        if _is_header(columns) and not _heads_groups(line, lines[index + 1 : index + 2], edges):
            return Header(
                _without_approach_totals(columns), line, lines[:index], lines[index + 1 :]
            )
    return None
