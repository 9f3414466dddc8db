"""An experiment folder as one table."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from sumo_intersafe.analysis.runs import Run
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.reading import read_json

MANIFEST = "experiment.json"
FORMAT_VERSION = 1
RESULTS = (
    "collisions", "other_collisions", "near_misses", "overrides", "override_rate", "trips",
    "teleports", "mean_delay", "worst_delay", "throughput",
)  # fmt: skip


def result_file(folder: Path, run: str) -> Path:
    return folder / "results" / f"{run}.json"


def results_after(run: Run, warm_up: float, seconds: float) -> dict[str, float]:
    """Count the events, and the trips that were due, in the `seconds` after the warm-up."""
    start = run.summary["begin"] + warm_up
    trips = run.trips[run.trips.due >= start]
    collisions, encounters, overrides = (
        table[table.time >= start] for table in (run.collisions, run.encounters, run.overrides)
    )
    figures = (
        collisions.junction.notna().sum(), collisions.junction.isna().sum(),
        encounters.near_miss.sum(), len(overrides),
        trips.vehicle.isin(overrides.vehicle).sum() / max(len(trips), 1), len(trips),
        trips.teleports.sum(), trips.delay.sum() / max(len(trips), 1), max([0.0, *trips.delay]),
        (run.trips.arrival >= start).sum() * 3600 / seconds,
    )  # fmt: skip
    return {name: round(float(value), 6) for name, value in zip(RESULTS, figures, strict=True)}


def read_manifest(folder: Path) -> dict[str, Any]:
    if not (folder / MANIFEST).is_file():
        raise IntersafeError(f"{folder}: not an experiment: it has no {MANIFEST}")
    manifest = read_json(folder / MANIFEST)
    version = manifest.get("format_version") if isinstance(manifest, dict) else None
    if version != FORMAT_VERSION or "runs" not in manifest:
        raise IntersafeError(
            f"{folder / MANIFEST}: has format version {version}; we can read {FORMAT_VERSION}"
        )
    return dict(manifest)


def read_result(folder: Path, run: str) -> dict[str, Any]:
    path = result_file(folder, run)
    return dict(read_json(path)) if path.exists() else {"status": "pending", "reason": None}


def load_experiment(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """Return a row per run of the plan: its settings, `status`, `reason` and results."""
    runs = read_manifest(Path(folder))["runs"]
    rows = [{"run": run, **point, **read_result(Path(folder), run)} for run, point in runs.items()]
    settings = next(iter(runs.values()), ())
    table = pd.DataFrame(rows, columns=["run", *settings, "status", "reason", *RESULTS])
    return table.astype(dict.fromkeys(RESULTS, "float64"))
