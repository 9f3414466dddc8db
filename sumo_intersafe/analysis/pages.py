"""What the pages for runs and for experiments share."""

from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from sumo_intersafe import __version__
from sumo_intersafe.writing import write_text

PAGE = "report.html"
ROWS_SHOWN = 12


def cell(value: Any) -> str:
    if isinstance(value, str | bool):
        return str(value)
    if pd.isna(value):
        return "\N{EN DASH}"
    if 0 < abs(value) < 0.01:
        return f"{value:.4f}"
    return f"{value:,.0f}" if float(value).is_integer() else f"{value:,.2f}"


def render(template: str, target: Path, **values: Any) -> Path:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("sumo_intersafe.analysis"), autoescape=True,
        undefined=jinja2.StrictUndefined, trim_blocks=True,
    )  # fmt: skip
    pages.filters["cell"], pages.globals["rows_shown"] = cell, ROWS_SHOWN
    write_text(target, pages.get_template(template).render(version=__version__, **values))
    return target
