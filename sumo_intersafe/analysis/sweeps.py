"""An experiment folder as one table."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from sumo_intersafe.analysis.runs import Run, load_run
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.reading import read_json
from sumo_intersafe.recording.collisions import STRIKE_MPS
from sumo_intersafe.thresholds import HARD_BRAKING, Thresholds

MANIFEST = "experiment.json"
FORMAT_VERSION = 2
RESULTS = (
    "collisions", "other_collisions", "near_misses", "overrides", "override_rate", "trips",
    "teleports", "mean_delay", "worst_delay", "throughput", "serious_near_misses", "people_struck",
    "hard_brakings", "expected_deaths", "errors_made",
)  # fmt: skip
COUNTS = (
    "collisions", "other_collisions", "near_misses", "overrides", "teleports",
    "serious_near_misses", "people_struck", "hard_brakings",
)  # fmt: skip
BY_JUNCTION = "collisions", "serious_near_misses", "near_misses", "overrides", "entering"
_NEW_SETTINGS = {
    "margin": 0.0,
    "replace_signals": False,
    "pedestrians": 0.0,
    "trajectories": False,
    "comfort": None,
    "errors": None,
    "warn_ttc": None,
    "aeb_ttc": None,
    "latency": 0.0,
    "packet_loss": 0.0,
    "loss_burst": 0.0,
}
"""The settings that format 1 lacks, as they were for its runs."""


def result_file(folder: Path, run: str) -> Path:
    return folder / "results" / f"{run}.json"


def results_after(run: Run, warm_up: float, seconds: float) -> dict[str, float]:
    """Count the events, and the trips that were due, in the `seconds` after the warm-up."""
    start = run.summary["begin"] + warm_up
    trips = run.trips[run.trips.due >= start]
    collisions, encounters, overrides = (
        table[table.time >= start] for table in (run.collisions, run.encounters, run.overrides)
    )
    moving = collisions.speed_a > STRIKE_MPS
    figures = (
        collisions.junction.notna().sum(), collisions.junction.isna().sum(),
        encounters.near_miss.sum(), len(overrides),
        trips.vehicle.isin(overrides.vehicle).sum() / max(len(trips), 1), len(trips),
        trips.teleports.sum(), trips.delay.sum() / max(len(trips), 1), max([0.0, *trips.delay]),
        (run.trips.arrival >= start).sum() * 3600 / seconds,
        (encounters.severity == "serious").sum(),
        (collisions.junction.notna() & collisions.person.eq(True) & moving).sum(),
        (trips.hardest_braking > HARD_BRAKING).sum(), collisions.risk.sum(),
        (run.errors.time >= start).sum(),
    )  # fmt: skip
    return {name: round(float(value), 6) for name, value in zip(RESULTS, figures, strict=True)}


def read_manifest(folder: Path) -> dict[str, Any]:
    if not (folder / MANIFEST).is_file():
        raise IntersafeError(f"{folder}: not an experiment: it has no {MANIFEST}")
    manifest = read_json(folder / MANIFEST)
    version = manifest.get("format_version") if isinstance(manifest, dict) else None
    if version not in range(1, FORMAT_VERSION + 1) or "runs" not in manifest:
        raise IntersafeError(
            f"{folder / MANIFEST}: has format version {version}; we can read up to {FORMAT_VERSION}"
        )
    return dict(manifest)


def read_result(folder: Path, run: str) -> dict[str, Any]:
    path = result_file(folder, run)
    return dict(read_json(path)) if path.exists() else {"status": "pending", "reason": None}


def _result(
    folder: Path, run: str, point: dict[str, Any], thresholds: Thresholds | str | None
) -> dict[str, Any]:
    """Count near misses anew from the run's folder for other thresholds, or if format 1 has not."""
    result, own = read_result(folder, run), folder / "runs" / run
    outdated = "serious_near_misses" not in result and own.is_dir()
    if result["status"] == "ok" and (thresholds or outdated):
        anew = results_after(load_run(own, thresholds), point["warm_up"], point["seconds"])
        result |= {name: anew[name] for name in ("near_misses", "serious_near_misses")}
    return result


def _by_junction(folder: Path, table: pd.DataFrame, thresholds: Thresholds | str | None) -> Any:
    """A junction at which nothing happened in some run has a row of zeros for it."""
    parts = {}
    for point in table[table.status == "ok"].itertuples():
        run = load_run(folder / "runs" / point.run, thresholds)
        start, names = (
            run.summary["begin"] + point.warm_up,
            ("encounters", "collisions", "overrides", "entries"),
        )
        later = {
            name: getattr(run, name).query("time >= @start", local_dict={"start": start})
            for name in names
        }
        parts[point.run] = replace(run, **later).by_junction()
    if not parts:
        raise IntersafeError(f"{folder}: has no finished run")
    settings, found = (
        table.loc[:, :"status"].drop(columns="junction"),
        pd.concat(parts, names=["run", "junction"]),
    )
    streets = found.streets.groupby("junction").first()
    rows = pd.MultiIndex.from_product([list(parts), streets.index], names=found.index.names)
    counts = found[list(BY_JUNCTION)].reindex(rows, fill_value=0)
    return settings.merge(counts.join(streets)[["streets", *BY_JUNCTION]].reset_index(), on="run")


def load_experiment(
    folder: str | os.PathLike[str],
    thresholds: Thresholds | str | None = None,
    by_junction: bool = False,
) -> pd.DataFrame:
    """Return a row per run of the plan: its settings, `status`, `reason` and results.

    `thresholds` judges the near misses anew. `by_junction` gives a row per finished run and
    junction instead, with that junction's counts.
    """
    path, runs = Path(folder), read_manifest(Path(folder))["runs"]
    points = {run: point | _NEW_SETTINGS | point for run, point in runs.items()}
    rows = [
        {"run": run, **point, **_result(path, run, point, thresholds)}
        for run, point in points.items()
    ]
    settings = next(iter(points.values()), ())
    table = pd.DataFrame(rows, columns=["run", *settings, "status", "reason", *RESULTS])
    if by_junction:
        return _by_junction(path, table, thresholds)
    return table.astype(dict.fromkeys(RESULTS, "float64"))
