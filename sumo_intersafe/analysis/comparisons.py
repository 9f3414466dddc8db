"""An experiment's figures over seeds: means, and paired differences between policies."""

import math
import os
from collections.abc import Iterator
from typing import Any

import pandas as pd

from sumo_intersafe.analysis import intervals
from sumo_intersafe.analysis.sweeps import COUNTS, load_experiment
from sumo_intersafe.errors import IntersafeError, suggestion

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
        low, high = intervals.of_mean(after - before)
        yield {
            "metric": metric, "seeds": len(runs), "before": before.mean(), "after": after.mean(),
            "difference": (after - before).mean(),
            "difference_low": low, "difference_high": high,
            "ratio": after.sum() / before.sum() if before.sum() else math.nan,
            **dict(zip(("ratio_low", "ratio_high"), ratio(after, before), strict=True)),
        }  # fmt: skip


def compare_policies(
    experiment: pd.DataFrame | str | os.PathLike[str], baseline: str
) -> pd.DataFrame:
    """Compare each other policy with `baseline`, seed by seed, as both had the same arrivals.

    `experiment` is a folder, or what `load_experiment` returns. There is a row for each policy,
    setting and metric, with the difference, the ratio, and their 95 % intervals.
    """
    table = experiment if isinstance(experiment, pd.DataFrame) else load_experiment(experiment)
    done, varied = table[table.status == "ok"], varied_settings(table)
    before = done[done.policy == baseline]
    if before.empty:
        hint = suggestion(baseline, set(done.policy))
        raise IntersafeError(f"the experiment has no finished run of {baseline!r}. {hint}")
    shared = [
        "seed",
        *(name for name in varied if name in _OF_DEMAND or before[name].nunique() > 1),
    ]
    pairs = done[done.policy != baseline].merge(before, on=shared, suffixes=("", "_before"))
    keys = ["policy", *varied]
    return pd.DataFrame(
        dict(zip(keys, values, strict=True)) | row
        for values, runs in pairs.groupby(keys, sort=False, dropna=False)
        for row in _paired(runs)
    )
