"""Write CSV that a spreadsheet reads as it was meant."""

import re
from pathlib import Path

import pandas as pd

from sumo_intersafe.writing import write_text

_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_MISREAD = re.compile(
    rf"[\W\d]|(true|false|n/?a|nan|null|none|inf|infinity)$|({_MONTHS})[a-z]*\W?\d", re.IGNORECASE
)


def _as_text(value: str) -> str:
    return f"'{value}" if _MISREAD.match(value) else value


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Put an apostrophe before text that could be taken for a formula, number, date or gap."""
    table = table.copy()
    for column in filter(lambda name: pd.api.types.is_string_dtype(table[name].dtype), table):
        table[column] = table[column].map(_as_text, na_action="ignore")
    write_text(path, "\ufeff" + table.to_csv(index=False, lineterminator="\r\n"))
