"""SUMO's options and parameters, which come back as they were typed."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from sumo_intersafe.errors import IntersafeError

TESTED_SUMO = ("1.27", "1.28")
_TIME_UNITS_S = 1, 60, 3600, 86400


def flag(text: str) -> bool:
    return text.strip().lower() in ("true", "1", "yes", "on", "x", "t")


def seconds(text: str) -> float:
    """Read a number, or `[days:]hours:minutes:seconds`."""
    parts = text.strip().lstrip("-").split(":")
    total = sum(float(n) * unit for n, unit in zip(parts[::-1], _TIME_UNITS_S, strict=False))
    return -total if text.strip().startswith("-") else total


def expand(name: str) -> str:
    """Fill in the home folder and environment variables, as SUMO does."""
    name = re.sub(r"\$\{(\w+)\}", lambda found: os.environ.get(found[1], found[0]), name.strip())
    return os.path.expanduser(name)  # noqa: PTH111  Path's version fails without a home


def files(text: str) -> list[Path]:
    """Read a list of files, each as it is written or else with its `%` escapes undone."""
    found = []
    for name in filter(str.strip, text.split(",")):
        path, decoded = Path(expand(name)), Path(expand(unquote(name)))
        found.append(decoded if decoded.exists() and not path.exists() else path)
    return found


def check_version(description: str) -> None:
    """The supervisor counts on details of SUMO's behaviour, which change between releases."""
    found = re.search(r"(\d+)[._](\d+)", description)
    if not found or f"{found[1]}.{found[2]}" not in TESTED_SUMO:
        raise IntersafeError(
            f"{description} is not supported: sumo_intersafe works with SUMO "
            f"{' and '.join(TESTED_SUMO)}, which pip installs with it"
        )
