"""Stream SUMO's floating car data, in any of its formats, as one time step after another."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.reading import open_text, scan_xml, starts_with
from sumo_intersafe.simulation.backends.options import seconds

_NEEDED = "id", "type", "x", "y", "angle", "speed", "pos"
_ROWS_AT_ONCE = 20_000
_OPTION = re.compile(r'<([\w.-]+) value="([^"]*)"')


class Sighting(NamedTuple):
    name: str
    type: str
    x: float
    y: float
    angle: float
    speed: float
    position: float
    offset: float
    lane: str
    """For a person, its edge."""
    person: bool


Visitor = Callable[[float, list[Sighting]], None]


def _lacks(path: Path, attribute: str) -> IntersafeError:
    return IntersafeError(
        f"{path}: has no {attribute!r}, which the measures need. Have SUMO write it with "
        f"--fcd-output.attributes {','.join((*_NEEDED[1:], 'lane', 'edge'))}"
    )


def _from_xml(path: Path, visit: Visitor, options: dict[str, str]) -> None:
    time, seen, root, needed = 0.0, list[Sighting](), "", itemgetter(*_NEEDED)
    begun = False

    def element(tag: str, values: dict[str, str]) -> None:
        nonlocal time, seen, root, begun
        if tag == "vehicle" or (tag == "person" and not values.get("vehicle")):
            try:
                name, kind, x, y, angle, speed, position = needed(values)
                lane = values["lane" if tag == "vehicle" else "edge"]
            except KeyError as error:
                raise _lacks(path, error.args[0]) from None
            seen.append(Sighting(
                name, kind, float(x), float(y), float(angle), float(speed), float(position),
                float(values.get("posLat", 0)), lane, tag == "person",
            ))  # fmt: skip
        elif tag == "timestep":
            if begun:
                visit(time, seen)
            time, seen, begun = seconds(values["time"]), [], True
        elif root and not begun and "value" in values:  # from --write-metadata
            options[tag] = values["value"]
        elif not root and (root := tag) != "fcd-export":
            raise IntersafeError(f"{path}: not floating car data: it starts with <{tag}>")

    scan_xml(path, element, lambda text: options.update(_OPTION.findall(text)))
    if begun:
        visit(time, seen)


def _from_rows(path: Path, rows: Iterator[Sequence[Any]], visit: Visitor) -> None:
    header = [str(name).split("_", 1)[-1] for name in next(rows, ())]
    for attribute in ("time", *_NEEDED, "lane"):
        if attribute not in header:
            raise _lacks(path, attribute)
    needed = itemgetter(*map(header.index, ("time", *_NEEDED, "lane")))
    edge, offset = (header.index(name) if name in header else None for name in ("edge", "posLat"))
    label, seen = None, list[Sighting]()
    for number, row in enumerate(filter(None, rows), 2):
        try:
            if len(row) != len(header):
                raise ValueError(f"it has {len(row)} cells, but the header has {len(header)}")
            time, name, kind, x, y, angle, speed, position, lane = needed(row)
            if time != label and label is not None:
                visit(seconds(str(label)), seen)
                seen = []
            label = time
            if name not in ("", None):
                if not (lane or edge):
                    raise _lacks(path, "edge")
                seen.append(Sighting(
                    str(name), kind, float(x), float(y), float(angle), float(speed),
                    float(position), float((offset and row[offset]) or 0),
                    lane or (edge and row[edge]) or "", not lane,
                ))  # fmt: skip
        except IntersafeError:
            raise
        except (TypeError, ValueError) as error:
            raise IntersafeError(f"{path}: row {number} is cut off or wrong: {error}") from None
    if label is not None:
        visit(seconds(str(label)), seen)


def _parquet_rows(path: Path) -> Iterator[Sequence[Any]]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        with path.open("rb") as source:
            file = pq.ParquetFile(source)
            yield file.schema_arrow.names
            for batch in file.iter_batches(_ROWS_AT_ONCE, use_threads=False):
                yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)
    except (OSError, pa.ArrowException) as error:
        raise IntersafeError(f"{path}: cut off or damaged ({error})") from None


def _csv_rows(path: Path, file: io.TextIOWrapper) -> Iterable[Sequence[str]]:
    header = file.readline(2**16)
    separator = max(";,\t| ", key=header.count)
    try:
        yield from csv.reader([header], delimiter=separator)
        yield from csv.reader(file, delimiter=separator)
    except csv.Error as error:
        raise IntersafeError(f"{path}: not CSV: {error}") from None


def scan_fcd(path: Path, visit: Visitor, options: dict[str, str]) -> None:
    """Call `visit(time, sightings)` for each time step. The content tells the format.

    Before that, `options` gains those that SUMO ran with, if the file names them.
    """
    start = starts_with(path)
    if start.startswith("PAR1"):
        _from_rows(path, _parquet_rows(path), visit)
    elif start.startswith("<"):
        _from_xml(path, visit, options)
    else:
        with open_text(path) as file:
            _from_rows(path, iter(_csv_rows(path, file)), visit)
