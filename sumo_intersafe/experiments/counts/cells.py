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


def _lines(sheet: Any, formulas: Any) -> list[Line]:
    if sheet.max_row * sheet.max_column > _MAX_CELLS:
        raise IntersafeError(f"the sheet {sheet.title!r} has over {_MAX_CELLS:,} cells")
    rows = zip(sheet.iter_rows(values_only=True), formulas.iter_rows(values_only=True), strict=True)
    lines = [Line(n, list(map(_text, *both))) for n, both in enumerate(rows, 1)]
    for span in sheet.merged_cells.ranges:
        text = lines[span.min_row - 1].cells[span.min_col - 1]
        for line in lines[span.min_row : span.max_row] if not text.isdecimal() else ():
            line.cells[span.min_col - 1] = text
    return lines


def sheets(path: Path) -> dict[str, list[Line]]:
    import openpyxl  # slow to load

    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > _UNPACKED_BYTES:
                raise IntersafeError(f"it unpacks to over {_UNPACKED_BYTES // 2**20} MiB")
            values, formulas = (openpyxl.load_workbook(file, data_only=x) for x in (True, False))
            return {one.title: _lines(one, formulas[one.title]) for one in values.worksheets}
    except Exception as error:  # openpyxl lets each of its parsers' own errors through
        raise IntersafeError(f"{path}: cannot be read as an .xlsx workbook: {error}") from None
