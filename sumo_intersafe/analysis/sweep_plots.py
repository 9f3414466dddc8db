"""Plot an experiment's results, with confidence intervals over seeds."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sumo_intersafe.analysis.comparisons import METRICS
from sumo_intersafe.analysis.figures import SERIES, literal, own_or

FEW_SEEDS = 5
"""Up to so many, the single runs are shown too."""
_AXES = {
    "volume": "volume (veh/h)",
    "scale": "scale of demand",
    "pedestrians": "pedestrians per hour",
    "margin": "margin (s)",
    "comfort": "comfortable braking (m/s²)",
    "equipped": "equipped share",
    "reckless": "reckless share",
    "errors": "chance of an error",
    "position_noise": "position noise (m)",
    "speed_noise": "speed noise (m/s)",
    "latency": "latency (s)",
    "packet_loss": "share of messages lost",
    "loss_burst": "length of a loss (s)",
}
_DASHES = ("-", "--", ":", "-.")
_MARKERS = "osD^vP*X"


def _settings(means: pd.DataFrame) -> list[str]:
    return list(means.columns[1 : means.columns.get_loc("seeds")])


def _labels(means: pd.DataFrame, *on_axes: str) -> Any:
    label = means.policy.astype(str)
    for name in (name for name in _settings(means) if name not in on_axes):
        differs = means.groupby("policy")[name].transform("nunique") > 1
        label = label.where(~differs, label + f", {name} " + means[name].map(str))
    return label


def _panel(ax: Axes, means: pd.DataFrame, metric: str, axis: str, labels: Any) -> None:
    for number, (name, rows) in enumerate(means.groupby(labels, sort=False)):
        rows, colour = rows.sort_values(axis), SERIES[number % len(SERIES)]
        own_or(ax).plot(
            rows[axis], rows[metric], label=literal(name), color=colour, markersize=5,
            marker=_MARKERS[number % len(_MARKERS)],
            linestyle=_DASHES[number // len(SERIES) % len(_DASHES)],
        )  # fmt: skip
        for x, row in zip(rows[axis], rows.to_dict("records"), strict=True):
            if len(runs := row[f"{metric}_runs"]) <= FEW_SEEDS:
                ax.scatter([x] * len(runs), runs, 9, colour, alpha=0.5, linewidths=0)
            else:
                ax.vlines(x, row[f"{metric}_low"], row[f"{metric}_high"], colour)
    ax.set(xlabel=_AXES.get(axis, ""), ylabel=METRICS[metric])
    top = max(ax.get_ylim()[1], 0.01 if metric == "override_rate" else 1.0)
    ax.set_ylim(-0.02 * top, top)
    if axis == "policy":
        ax.tick_params("x", labelrotation=30)
        ax.margins(x=0.3)


def _add_key(figure: Figure, ax: Axes) -> Figure:
    figure.legend(
        *ax.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False
    )
    return figure


def sweep_figure(means: pd.DataFrame) -> Figure:
    """The x axis is volume if that varies, or else the first numeric setting that does."""
    numeric = [name for name in _settings(means) if pd.api.types.is_numeric_dtype(means[name])]
    axis = next((name for name in _AXES if name in numeric), "policy")
    figure = Figure((12, 7), layout="constrained")
    for ax, metric in zip(figure.subplots(2, 3).flat, METRICS, strict=True):
        _panel(ax, means, metric, axis, _labels(means, axis))
    return _add_key(figure, figure.axes[0])


def margin_figure(means: pd.DataFrame) -> Figure:
    """Draw what a margin costs and what it buys, for each volume. Baselines are points at 0."""
    volumes = means.groupby("volume") if "volume" in means else [(None, means)]
    figure = Figure((max(3.2 * len(volumes), 6.4), 6.6), layout="constrained")
    panels = figure.subplots(2, len(volumes), sharex=True, squeeze=False).T
    for column, (volume, rows) in zip(panels, volumes, strict=True):
        for ax, metric in zip(column, ("mean_delay", "serious_near_misses"), strict=True):
            _panel(ax, rows, metric, "margin", _labels(rows, "margin", "volume"))
        column[0].set(title=f"{volume:,.0f} veh/h" if volume else "", xlabel="")
    return _add_key(figure, figure.axes[0])


def benefit_figure(rows: pd.DataFrame) -> Figure:
    """Draw each setting's crash modification factor, beside what it costs."""
    settings = rows.columns[1 : rows.columns.get_loc("crash_type")]
    names = [
        ", ".join([row["policy"], *(f"{key} {row[key]}" for key in settings if pd.notna(row[key]))])
        for row in rows.to_dict("records")
    ]
    figure, places = Figure((12, 1.2 + 0.32 * len(rows)), layout="constrained"), range(len(rows))
    factor, needless, delay = map(own_or, figure.subplots(1, 3, sharey=True))
    colours = [SERIES[number % len(SERIES)] for number in pd.factorize(rows.policy)[0]]
    factor.hlines(places, rows.cmf_low, rows.cmf_high.clip(upper=2), colours)
    factor.scatter(rows.cmf, places, c=colours, clip_on=False)
    factor.axvline(1, color="black", linewidth=0.8, linestyle=":")
    factor.set(xlabel="crash modification factor, with 95 % interval", xlim=(0, None))
    factor.set_yticks(places, list(map(literal, names)))
    factor.invert_yaxis()
    needless.barh(places, rows.needless, color=colours)
    needless.set_xlabel("needless interventions per 1,000 passages")
    delay.barh(places, rows.delay - rows.delay_plain, color=colours)
    delay.set_xlabel("added delay per trip (s)")
    return figure
