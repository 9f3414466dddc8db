"""The page for an experiment."""

from pathlib import Path
from typing import Any

import pandas as pd

from sumo_intersafe.analysis.benefit import ALL, estimate_benefit
from sumo_intersafe.analysis.comparisons import (
    METRICS,
    Baseline,
    as_baseline,
    compare_policies,
    means,
    usual_baseline,
    varied_settings,
)
from sumo_intersafe.analysis.figures import data_uri
from sumo_intersafe.analysis.pages import PAGE, ROWS_SHOWN, cell, render
from sumo_intersafe.analysis.sweep_plots import (
    FEW_SEEDS,
    benefit_figure,
    margin_figure,
    sweep_figure,
)
from sumo_intersafe.analysis.sweeps import BY_JUNCTION, load_experiment, read_manifest
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.thresholds import Thresholds

_PAIRED = ("collisions", "serious_near_misses", "mean_delay")


def _link(folder: Path, run: str) -> str | None:
    return next(
        (path for path in (f"runs/{run}/{PAGE}", f"runs/{run}/") if (folder / path).exists()), None
    )


def _worst_junctions(folder: Path, keys: list[str], thresholds: Thresholds | None) -> pd.DataFrame:
    """Return the means over seeds, for each setting at the junctions with most happening."""
    table, counts = load_experiment(folder, thresholds, by_junction=True), list(BY_JUNCTION)
    totals = table.groupby("junction")[counts].sum().sort_values(counts, ascending=False)
    found = table.groupby(["junction", "streets", *keys], sort=False, dropna=False)[counts].mean()
    found = found.reset_index().set_index("junction").loc[totals.index[:ROWS_SHOWN]].reset_index()
    return found if found.streets.any() else found.drop(columns="streets")


def _benefit(folder: Path, done: pd.DataFrame) -> dict[str, Any]:
    """Return the rows in all, by crash type and by junction, if the runs have human errors."""
    plain = done.policy == "observe"
    if not (
        done.errors.fillna(0).astype(bool).any() and set(done.seed[plain]) & set(done.seed[~plain])
    ):
        return {}
    rows = estimate_benefit(folder).rename(columns={"junction": "place"})
    whole = rows[(rows.crash_type == ALL) & (rows.place == ALL)]
    parts = {
        "whole": whole,
        "by_type": rows[rows.crash_type != ALL].sort_values("crash_type", kind="stable"),
        "by_junction": rows[rows.place != ALL].sort_values("place", kind="stable"),
    }
    return {name: part.to_dict("records") for name, part in parts.items()} | {
        "picture": data_uri(benefit_figure(whole))
    }


def _fixed_settings(table: pd.DataFrame) -> str:
    settings = table.iloc[:, 1 : table.columns.get_loc("status")]
    same = settings.loc[:, settings.nunique(dropna=False) == 1].head(1).to_dict("records")
    return ", ".join(
        f"{key.replace('_', ' ')} {cell(value)}"
        for row in same
        for key, value in row.items()
        if pd.notna(value) and value
    )


def write_sweep_report(
    folder: Path, thresholds: Thresholds | None, baseline: Baseline | None
) -> Path:
    table = load_experiment(folder, thresholds)
    done, varied, over_seeds = table[table.status == "ok"], varied_settings(table), means(table)
    figures = [margin_figure] * ("margin" in varied) + [sweep_figure] if len(done) else []
    planned = read_manifest(folder).get("baseline") if len(done) == len(table) else None
    before, keys = as_baseline(baseline or planned or usual_baseline(table)), ["policy", *varied]
    try:
        paired = compare_policies(table, before).to_dict("records") if before else []
    except IntersafeError:  # the runs that have finished may make no pair yet
        if baseline:
            raise
        paired = []
    named = ", ".join(f"{key} {cell(value)}" for key, value in before.items())
    has_folders = len(done) and all((folder / "runs" / run).is_dir() for run in done.run)
    return render(
        "experiment.html", folder / PAGE, name=folder.resolve().name, metrics=METRICS,
        few=FEW_SEEDS, conditions=f"In all runs: {_fixed_settings(table)}.", keys=keys,
        means=over_seeds.to_dict("records"), pictures=[data_uri(f(over_seeds)) for f in figures],
        baseline=named.removeprefix("policy "),
        paired=[row for row in paired if row["metric"] in _PAIRED],
        benefit=_benefit(folder, done) if has_folders else {},
        junctions=_worst_junctions(folder, keys, thresholds) if has_folders else pd.DataFrame(),
        runs=[row | {"link": _link(folder, row["run"])} for row in table.to_dict("records")],
        total=len(table), done=len(done),
        failed=table.loc[table.reason.notna(), ["run", "policy", "status", "reason"]],
    )  # fmt: skip
