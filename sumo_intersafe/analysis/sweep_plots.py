"""Plot an experiment's results, with confidence intervals over seeds."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from sumo_intersafe.analysis.figures import SERIES, literal, own_or

METRICS = {
    "collisions": "collisions at junctions",
    "near_misses": "near misses",
    "override_rate": "share of trips overridden",
    "mean_delay": "mean delay (s)",
    "throughput": "throughput (veh/h)",
}
_AXES = {
    "volume": "volume (veh/h)",
    "scale": "scale of demand",
    "equipped": "equipped share",
    "reckless": "reckless share",
    "position_noise": "position noise (m)",
    "speed_noise": "speed noise (m/s)",
}
_DASHES = ("-", "--", ":", "-.")


def aggregate(table: pd.DataFrame) -> pd.DataFrame:
    """Return each metric's mean over seeds, and half its 95 % interval by Student's t.

    The index is a label for the series, then the setting on the x axis: volume, if that varies.
    """
    settings = list(table.columns[1 : table.columns.get_loc("status")].drop("seed"))
    varied = [name for name in settings if table.groupby("policy")[name].nunique().max() > 1]
    given = [name for name in _AXES if table[name].notna().all()]
    axis = next((name for name in _AXES if name in varied and name in given), given[0])
    label = table.policy.astype(str)
    for name in varied:
        if name != axis:
            label = label + f", {name} " + table[name].map(str)
    done = table.assign(series=label)[table.status == "ok"]
    groups = done.groupby(["series", axis], sort=False)[list(METRICS)]
    spread = groups.sem() * stats.t.ppf(0.975, groups.count() - 1)
    return groups.mean().join(spread, rsuffix="_ci").assign(seeds=groups.size())


def sweep_figure(means: pd.DataFrame) -> Figure:
    figure = Figure((12, 6.6), layout="constrained")
    *panels, key = figure.subplots(2, 3).flat
    for ax, (metric, label) in zip(panels, METRICS.items(), strict=True):
        for number, (name, rows) in enumerate(means.groupby(level=0, sort=False)):
            rows = rows.droplevel(0).sort_index()
            style: dict[str, Any] = {"linestyle": _DASHES[number // len(SERIES) % len(_DASHES)]}
            own_or(ax).errorbar(
                rows.index, rows[metric], rows[f"{metric}_ci"].fillna(0), label=literal(name),
                color=SERIES[number % len(SERIES)], marker="o", markersize=4, capsize=3, **style,
            )  # fmt: skip
        if metric == "mean_delay" and means[metric].max() > 30:
            ax.set_yscale("symlog", linthresh=10)
            ax.yaxis.set_major_formatter("{x:g}")
        ax.set(xlabel=_AXES[means.index.names[1]], ylabel=label)
        ax.set_ylim(bottom=-0.02 * (10 if ax.get_yscale() != "linear" else ax.get_ylim()[1]))
    key.axis("off")
    key.legend(*panels[0].get_legend_handles_labels(), loc="center", frameon=False)
    return figure
