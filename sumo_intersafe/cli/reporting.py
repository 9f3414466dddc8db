"""`intersafe report`."""

from pathlib import Path

import click

from sumo_intersafe.analysis.report import runs_in, write_report
from sumo_intersafe.analysis.spreadsheets import write_csv
from sumo_intersafe.analysis.sweeps import MANIFEST, load_experiment
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.thresholds import as_thresholds


def report(folders: tuple[Path, ...], thresholds: str | None, csv: bool) -> None:
    limits, is_sweep = as_thresholds(thresholds) if thresholds else None, folders[0] / MANIFEST
    if limits and is_sweep.exists():
        raise IntersafeError(f"{folders[0]}: an experiment takes its thresholds from its plan")
    click.echo(write_report(folders, limits))
    if csv and is_sweep.exists():
        write_csv(load_experiment(folders[0]), folders[0] / "csv" / "runs.csv")
    elif csv:
        for run in runs_in(folders, limits).values():
            run.to_csv(run.folder / "csv")
