"""An experiment's figures over seeds: means, and paired differences between policies."""

import math
import os
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from sumo_intersafe.analysis import intervals
from sumo_intersafe.analysis.sweeps import COUNTS, load_experiment
from sumo_intersafe.errors import IntersafeError, suggestion
from sumo_intersafe.spelling import plain_word, to_number

Baseline = str | Mapping[str, Any]

METRICS = {
    "collisions": "collisions at junctions",
    "serious_near_misses": "serious near misses",
    "override_rate": "share of trips overridden",
    "mean_delay": "mean delay (s)",
    "hard_brakings": "trips with hard braking",
    "throughput": "throughput (veh/h)",
}
_PAIRED = (
    "serious_near_misses",
    "collisions",
    "near_misses",
    "mean_delay",
    "hard_brakings",
    "throughput",
)
_OF_DEMAND = (
    "network",
    "scenario",
    "counts",
    "volume",
    "scale",
    "turn_split",
    "fleet",
    "pedestrians",
    "errors",
)


def varied_settings(table: pd.DataFrame) -> list[str]:
    """Return the settings that differ between the runs of some policy, but for the seed."""
    settings = table.columns[1 : table.columns.get_loc("status")].drop(["seed", "policy"])
    return [name for name in settings if table.groupby("policy")[name].nunique().max() > 1]


def means(table: pd.DataFrame) -> pd.DataFrame:
    """Return each metric's mean over seeds, `_low` and `_high`, and the single runs in `_runs`."""
    keys, rows = ["policy", *varied_settings(table)], []
    for values, runs in table[table.status == "ok"].groupby(keys, sort=False, dropna=False):
        row = dict(zip(keys, values, strict=True)) | {"seeds": len(runs)}
        for metric in METRICS:
            own = runs[metric].to_numpy()
            interval = intervals.of_mean_count if metric in COUNTS else intervals.of_positive_mean
            low, high = interval(own) if not runs[metric].hasnans else (math.nan, math.nan)
            high = min(high, 1.0) if metric == "override_rate" else high
            row |= {metric: own.mean(), f"{metric}_low": low, f"{metric}_high": high}
            row[f"{metric}_runs"] = own.tolist()
        rows.append(row)
    return pd.DataFrame(rows)


def _paired(runs: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for metric in _PAIRED:
        after, before = runs[metric].to_numpy(), runs[f"{metric}_before"].to_numpy()
        if pd.isna(after + before).any():
            continue
        ratio = intervals.of_count_ratio if metric in COUNTS else intervals.of_ratio
        low, high = intervals.of_mean((after - before).astype(int if metric in COUNTS else float))
        yield {
            "metric": metric, "seeds": len(runs), "before": before.mean(), "after": after.mean(),
            "difference": (after - before).mean(),
            "difference_low": low, "difference_high": high,
            "ratio": after.sum() / before.sum() if before.sum() else math.nan,
            **dict(zip(("ratio_low", "ratio_high"), ratio(after, before), strict=True)),
        }  # fmt: skip


def as_baseline(baseline: Baseline) -> dict[str, Any]:
    """Read a policy's name, or settings as a mapping or as text like `equipped=0, margin=1`."""
    if not isinstance(baseline, str):
        return dict(baseline)
    if "=" not in baseline:
        return {"policy": baseline}
    pairs = (part.partition("=") for part in baseline.split(","))
    return {plain_word(key): value.strip() for key, _, value in pairs}


def usual_baseline(table: pd.DataFrame) -> dict[str, Any]:
    """Return the first policy, or else the first value of a setting that leaves demand alone."""
    done = table[table.status == "ok"]
    names = [name for name in varied_settings(done) if name not in _OF_DEMAND]
    names = ["policy"] if done.policy.nunique() > 1 else names
    return {name: done[name].tolist()[0] for name in names[:1]}


def _runs_of(done: pd.DataFrame, baseline: dict[str, Any]) -> pd.DataFrame:
    settings = done.columns[1 : done.columns.get_loc("status")].drop("seed")
    for name, value in baseline.items():
        if name not in settings:
            raise IntersafeError(f"there is no setting {name!r}. {suggestion(name, settings)}")
        if pd.api.types.is_float_dtype(done[name]):
            chosen = done[name] == to_number(value, name)
        else:
            chosen = done[name].map(plain_word) == plain_word(value)
        if not chosen.any():
            hint = suggestion(str(value), done[name].map(str).unique())
            raise IntersafeError(f"the experiment has no finished run of {name} {value!r}. {hint}")
        done = done[chosen]
    return done


def compare_policies(
    experiment: pd.DataFrame | str | os.PathLike[str], baseline: Baseline
) -> pd.DataFrame:
    """Compare all other runs with `baseline`, seed by seed, as both had the same arrivals.

    `experiment` is a folder, or what `load_experiment` returns. `baseline` is a policy's name, or
    any settings, such as `{"equipped": 0}`. There is a row for each policy, setting and metric,
    with the difference, the ratio, and their 95 % intervals.
    """
    table = experiment if isinstance(experiment, pd.DataFrame) else load_experiment(experiment)
    done, varied, fixed = table[table.status == "ok"], varied_settings(table), as_baseline(baseline)
    before, keys = _runs_of(done, fixed), ["policy", *varied]
    free = (name for name in keys if name not in fixed)
    shared = ["seed", *(name for name in free if name in _OF_DEMAND or before[name].nunique() > 1)]
    pairs = done[~done.run.isin(before.run)].merge(before, on=shared, suffixes=("", "_before"))
    if pairs.empty:
        hint = f" Try baseline={usual}." if (usual := usual_baseline(table)) else ""
        raise IntersafeError(f"the experiment has no other run to compare with {baseline!r}.{hint}")
    return pd.DataFrame(
        dict(zip(keys, values, strict=True)) | row
        for values, runs in pairs.groupby(keys, sort=False, dropna=False)
        for row in _paired(runs)
    )
