"""A count file as rows of text, from CSV or from a workbook."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.reading import MAX_TEXT_BYTES, MAX_XML_BYTES, read_text

_MAX_CELLS = 2_000_000
_UNPACKED_BYTES = min(8 * MAX_TEXT_BYTES, MAX_XML_BYTES)


class Line(NamedTuple):
    number: int
    cells: list[str]


def _clean(cell: str) -> str:
    """Undo the ways in which a spreadsheet marks a cell as text."""
    return re.sub(r'^="(.*)"$', r"\1", cell.strip()).removeprefix("'")


def csv_readings(path: Path) -> Iterator[list[Line]]:
    """Yield the file's lines as each separator would split them."""
    text = read_text(path, legacy=True)
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            yield [Line(reader.line_num, list(map(_clean, cells))) for cells in reader]
        except csv.Error as error:
            raise IntersafeError(f"{path}: line {reader.line_num}: {error}") from None


def _text(value: Any, formula: Any) -> str:
    if value is None:
        return "" if formula is None else f"{formula} (a formula that was never calculated)"
    if isinstance(value, datetime.timedelta):
        value = (datetime.datetime.min + value).time()
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value:.6f}"
    return _clean(str(value))


def _lines(values: Any, formulas: Any, merged: Any) -> list[Line]:
    """A sheet's own dimensions include cells that are only formatted, so they are not used."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    rows = zip(values.values, formulas.values, strict=True)
    texts = ((n, list(map(_text, *both))) for n, both in enumerate(rows, 1) if both[1])
    found = {number: cells for number, cells in texts if any(cells)}
    width = max(
        (n for cells in found.values() for n, cell in enumerate(cells, 1) if cell), default=0
    )
    if len(found) * width > _MAX_CELLS:
        raise IntersafeError(f"the sheet {values.title!r} has over {_MAX_CELLS:,} cells")
    found = {number: (cells + [""] * width)[:width] for number, cells in found.items()}
    for span in merged.merged_cells.ranges:
        text = "".join(found.get(span.min_row, [])[span.min_col - 1 : span.min_col])
        for number in (
            range(span.min_row, span.max_row + 1) if text and not text.isdecimal() else ()
        ):
            if number in found:
                found[number][span.min_col - 1] = text
    return [Line(number, cells) for number, cells in found.items()]


def sheets(path: Path) -> dict[str, list[Line]]:
    from openpyxl import load_workbook  # slow to load

    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > _UNPACKED_BYTES:
                raise IntersafeError(f"it unpacks to over {_UNPACKED_BYTES // 2**20} MiB")
            values, formulas = (load_workbook(file, True, data_only=x) for x in (True, False))
            return {
                one.title: _lines(values[one.title], formulas[one.title], one)
                for one in load_workbook(file).worksheets
            }
    except Exception as error:  # openpyxl lets each of its parsers' own errors through
        raise IntersafeError(f"{path}: cannot be read as an .xlsx workbook: {error}") from None
