"""Write SUMO's input files."""

from collections.abc import Mapping
from pathlib import Path

from sumo_intersafe.writing import element, write_xml


def write_config(path: Path, network: str, routes: str, options: Mapping[str, str]) -> Path:
    values = {"net-file": network, "route-files": routes, **options}
    write_xml(path, "configuration", [element(name, value=v) for name, v in values.items()])
    return path
