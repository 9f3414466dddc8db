"""Read turning counts, in veh/h, as a spreadsheet saves them."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from sumo_intersafe.errors import IntersafeError, suggestion
from sumo_intersafe.experiments.turns import Turn
from sumo_intersafe.reading import read_text
from sumo_intersafe.settings import check_number
from sumo_intersafe.spelling import plain_word, to_number

_HEADINGS = {
    "from": "from approach arm leg origin from_edge",
    "to": "to turn movement exit destination to_edge",
    "count": "count counts volume flow vehicles veh/h vph",
    "left": "left l",
    "straight": "straight through thru ahead s t",
    "right": "right r",
    "u_turn": "u_turn uturn u",
}
_COLUMN = {word: column for column, words in _HEADINGS.items() for word in words.split()}
_TURNS = ("left", "straight", "right", "u_turn")
_COMPASS = {"east": 0, "north": 90, "west": 180, "south": 270}


def _column(heading: str) -> str:
    return _COLUMN.get(plain_word(re.sub(r"[(\[].*", "", heading)), "")


def _table(text: str) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield the rows under the first line that reads as a header with some separator."""
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        for cells in reader:
            columns = [_column(cell) for cell in cells]
            named = [column for column in columns if column]
            if "from" in named and ({"to", "count"} <= set(named) or set(named) & set(_TURNS)):
                if len(set(named)) < len(named):
                    raise IntersafeError(f"line {reader.line_num}: a column is given twice")
                yield from _rows(reader, columns)
                return
    raise IntersafeError(
        "found no header; it needs from, to, count or approach, left, through, right"
    )


def _rows(reader: Any, columns: list[str]) -> Iterator[tuple[int, dict[str, str]]]:
    for cells in reader:
        cells = [cell.strip() for cell in cells]
        if [_column(cell) for cell in cells] == columns or not any(cells) or cells[0][:1] == "#":
            continue
        row = dict(zip(columns, cells, strict=False))
        if plain_word(row.get("from", "")).rstrip("s:") in ("total", "sum"):
            continue
        if not row.get("from") and not any(re.search(r"\d", cell) for cell in cells):
            continue  # a line of units
        if any(cells[len(columns) :]) or not set(filter(None, columns)) <= row.keys():
            raise IntersafeError(
                f"line {reader.line_num}: has {len(cells)} cells, but the header has {len(columns)}"
            )
        yield reader.line_num, row


def _bearing(name: str) -> float | None:
    """Return the heading of traffic from an arm such as `north`, or going `northbound`."""
    word = plain_word(name).replace("_", "")
    for side, angle in _COMPASS.items():
        if word in (side, side[0]):
            return angle + 180
        if word in (f"{side}bound", f"{side[0]}b"):
            return angle
    return None


def _named(name: str, edges: set[str]) -> set[str]:
    name = name.removeprefix("'")
    return {name} & edges or {edge for edge in edges if edge.lower() == name.lower()}


def _find(turns: Sequence[Turn], origin: str, target: str) -> list[Turn]:
    approaches = {turn.approach for turn in turns}
    found, bearing = _named(origin, approaches), _bearing(origin)
    if not found and bearing is not None:
        found = {t.approach for t in turns if abs(math.remainder(t.heading - bearing, 360)) < 45}
    if len(found) != 1:
        cause = "fits several approaches" if found else "is not an approach"
        raise IntersafeError(f"{origin!r} {cause}. {suggestion(origin, approaches)}")
    own = [turn for turn in turns if turn.approach in found]
    exits = _named(target, {turn.exit for turn in own})
    return [t for t in own if (t.exit in exits if exits else t.direction == _column(target))]


def _count(cell: str) -> float:
    if cell in ("", "-", "\N{EN DASH}"):
        return 0.0
    if re.fullmatch(r"[1-9]\d?\.\d{3}", cell):
        raise IntersafeError(f"the count {cell!r} may be {cell.replace('.', '')}; drop the point")
    return check_number("the count", to_number(cell, "the count"), 0, 1e5)


def _add_row(flows: dict[Turn, float], row: dict[str, str], turns: Sequence[Turn]) -> None:
    cells = {row["to"]: row["count"]} if "to" in row else {t: row[t] for t in _TURNS if t in row}
    for target, cell in cells.items():
        ways, count = _find(turns, row["from"], target), _count(cell)
        if count and not ways:
            raise IntersafeError(f"no way leads from {row['from']!r} to {target!r}")
        for way in ways:
            if way in flows:
                raise IntersafeError(f"{row['from']!r} to {target!r} is given twice")
            flows[way] = count / len(ways)


def read_counts(path: Path, turns: Sequence[Turn]) -> dict[Turn, float]:
    text, flows = read_text(path, legacy=True), dict[Turn, float]()
    try:
        for line, row in _table(text):
            try:
                _add_row(flows, row, turns)
            except IntersafeError as error:
                raise IntersafeError(f"line {line}: {error}") from None
    except (IntersafeError, csv.Error) as error:
        raise IntersafeError(f"{path}: {error}") from None
    if not any(flows.values()):
        raise IntersafeError(f"{path}: counts no vehicle")
    return {turn: flows[turn] for turn in turns if flows.get(turn)}
