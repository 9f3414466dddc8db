"""`intersafe report`."""

from pathlib import Path

import click

from sumo_intersafe.analysis.report import runs_in, write_report
from sumo_intersafe.analysis.spreadsheets import write_csv
from sumo_intersafe.analysis.sweeps import MANIFEST, load_experiment
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.recording.folder import GEOJSON, SUMMARY, TRJ
from sumo_intersafe.thresholds import as_thresholds


def report(
    folders: tuple[Path, ...],
    thresholds: str | None,
    encounters: tuple[int, ...],
    baseline: str | None,
    **wanted: bool,
) -> None:
    limits, first = as_thresholds(thresholds) if thresholds else None, folders[0]
    is_sweep = (first / MANIFEST).exists()
    if is_sweep and (encounters or wanted["trj"] or wanted["geojson"]):
        raise IntersafeError(f"{first}: is an experiment; that option takes one of the runs in it")
    if baseline and not is_sweep:
        raise IntersafeError(f"{first}: is no experiment, which --baseline needs")
    for summary in sorted(first.glob(f"runs/*/{SUMMARY}")) if is_sweep and wanted["each"] else ():
        write_report([summary.parent], limits)
    page = write_report(folders, limits, encounters, baseline)
    if is_sweep and wanted["csv"]:
        write_csv(load_experiment(first, limits), first / "csv" / "runs.csv")
        if (first / "runs").is_dir():
            write_csv(load_experiment(first, limits, True), first / "csv" / "junctions.csv")
    for run in runs_in(folders, limits).values() if any(wanted.values()) and not is_sweep else ():
        if wanted["csv"]:
            run.to_csv(run.folder / "csv")
        if wanted["trj"]:
            run.to_trj(run.folder / TRJ)
        if wanted["geojson"]:
            run.to_geojson(run.folder / GEOJSON)
    click.echo(page)
