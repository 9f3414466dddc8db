"""Write a run folder so that it can be read whenever the writing stops.

While a run goes, each table is a series of small files in `parts/`, and `summary.json`, replaced in
one move, says how many of them count. Closing joins them into one file per table.
"""

import gzip
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.reading import read_json
from sumo_intersafe.recording.tables import FORMAT_VERSION, SINCE_VERSION, TABLES, from_rows, schema
from sumo_intersafe.writing import Claim, write_json, writing

Tables = Mapping[str, Any]
"""Arrow tables by name."""

SUMMARY = "summary.json"
_PARTS = "parts"
_ROW_GROUP = 50_000
TRJ, GEOJSON = "trajectories.trj", "run.geojson"
_OURS: tuple[str, ...] = (SUMMARY, _PARTS, "report.html", "sumo.log", "csv", TRJ, GEOJSON)
_OURS += tuple(f"{table}.parquet" for table in TABLES)


def network_files(folder: Path) -> list[Path]:
    return sorted(folder.glob("network-[0-9]*.net.xml.gz"))


def check_folder(folder: Path, overwrite: bool) -> list[Path]:
    """Make sure that a run can go here, and return the files of the run that it would replace."""
    with writing(folder):
        taken = [path for name in _OURS if (path := folder / name).exists()]
        if taken and not (folder / SUMMARY).exists():
            raise IntersafeError(f"{folder}: {taken[0].name} is in the way; choose another folder")
        if taken and not overwrite:
            raise IntersafeError(
                f"{folder}: holds a run already; choose another folder, or ask to overwrite it "
                "(--overwrite, or overwrite=True)"
            )
        if taken:
            read_summary(folder)
        return [*taken, *network_files(folder)]


def claim_folder(folder: Path, overwrite: bool) -> Claim:
    """Keep other runs out of a folder, and then empty it."""
    check_folder(folder, overwrite)
    claim = Claim(folder)
    with writing(folder):
        for path in reversed(check_folder(folder, overwrite)):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    return claim


def read_summary(folder: Path) -> dict[str, Any]:
    if not (folder / SUMMARY).is_file():
        cause = f"it has no {SUMMARY}" if folder.is_dir() else "there is no such folder"
        raise IntersafeError(f"{folder}: not a run: {cause}")
    summary = read_json(folder / SUMMARY)
    version = summary.get("format_version") if isinstance(summary, dict) else None
    if not isinstance(version, int) or "complete" not in summary:
        raise IntersafeError(f"{folder / SUMMARY}: not the summary of a run")
    if version > FORMAT_VERSION:
        raise IntersafeError(
            f"{folder}: has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}; upgrade sumo_intersafe"
        )
    return dict(summary)


def _pieces(folder: Path, table: str, parts: int) -> list[Path]:
    """Return the files of an unfinished table: its final rows, then the latest open ones."""
    names = [f"{table}-{part:06}" for part in range(1, parts + 1)] + [f"{table}-{parts:06}-open"]
    return [path for name in names if (path := folder / _PARTS / f"{name}.parquet").exists()]


@contextmanager
def _reading(path: Path) -> Iterator[Any]:
    try:
        with path.open("rb") as file:
            yield pq.ParquetFile(file)
    except (OSError, pa.ArrowException) as error:
        raise IntersafeError(f"{path}: missing or damaged ({error})") from None


def read_table(folder: Path, table: str, summary: Mapping[str, Any]) -> Any:
    parts = summary.get("parts")
    paths = [folder / f"{table}.parquet"] if parts is None else _pieces(folder, table, parts)
    tables = []
    if summary["format_version"] < SINCE_VERSION.get(table, 1):
        paths = []
    for path in paths:
        with _reading(path) as file:
            tables.append(file.read(use_threads=False))
    found = pa.concat_tables(tables or [from_rows(table, [])])
    for field in schema(table):  # an older format has fewer columns
        if field.name not in found.column_names and summary["format_version"] < FORMAT_VERSION:
            found = found.append_column(field, pa.nulls(len(found), field.type))
    return found


class RunFolder:
    def __init__(self, claim: Claim, networks: Sequence[Path], summary: dict[str, Any]) -> None:
        self.claim, self._parts = claim, 0
        self.folder = folder = claim.folder
        self._torn = False
        """Set while rows are being added. If that fails, the folder stays as it was before."""
        self._summary = {"format_version": FORMAT_VERSION, "complete": False, **summary}
        with writing(folder):
            write_json(folder / SUMMARY, self._summary | {"parts": 0})
            (folder / _PARTS).mkdir()
            for number, path in enumerate(networks, 1):
                self._copy_network(path, folder / f"network-{number}.net.xml.gz")
        from_rows("steps", [])  # Arrow imports pandas on first use, which should not hold up a step

    @staticmethod
    def _copy_network(source: Path, target: Path) -> None:
        with source.open("rb") as file:
            packed = file.peek(2)[:2] == b"\x1f\x8b"
            with target.open("wb") if packed else gzip.GzipFile(target, "wb", 1, mtime=0) as copy:
                shutil.copyfileobj(file, copy)

    def append(self, final: Tables, still_open: Tables, figures: Mapping[str, Any]) -> None:
        """Add rows. Those `still_open`, such as trips under way, replace the last open ones."""
        if self._torn:
            return
        part, self._torn = self._parts + 1, True
        with writing(self.folder):
            for tables, suffix in (final, ""), (still_open, "-open"):
                for table in filter(tables.get, tables):
                    path = self.folder / _PARTS / f"{table}-{part:06}{suffix}.parquet"
                    with path.open("wb") as file:
                        pq.write_table(tables[table], file)
            self._summary |= figures
            write_json(self.folder / SUMMARY, self._summary | {"parts": part})
            self._parts, self._torn = part, False
            for table in TABLES:
                with suppress(PermissionError):  # on Windows, while a reader has it open
                    (self.folder / _PARTS / f"{table}-{part - 1:06}-open.parquet").unlink(True)

    def close(self, complete: bool) -> None:
        if self._torn:
            return
        with writing(self.folder):
            for table in TABLES:
                self._join(table)
            write_json(self.folder / SUMMARY, self._summary | {"complete": complete})
            shutil.rmtree(self.folder / _PARTS, ignore_errors=True)

    def _join(self, table: str) -> None:
        group = from_rows(table, [])
        with (
            (self.folder / f"{table}.parquet").open("wb") as target,
            pq.ParquetWriter(target, schema(table), compression="zstd") as writer,
        ):
            for path in _pieces(self.folder, table, self._parts):
                with _reading(path) as file:
                    group = pa.concat_tables([group, file.read(use_threads=False)])
                if len(group) >= _ROW_GROUP:
                    writer.write_table(group)
                    group = from_rows(table, [])
            writer.write_table(group)
