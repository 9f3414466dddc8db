"""Draw the junction cases as grids of speeds."""

import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from sumo_intersafe.analysis.figures import literal
from sumo_intersafe.thresholds import HARD_BRAKING

_COLOURS = {"avoided": "#bfe5d8", "avoided by hard braking": "#fbe3a6", "collision": "#f0a381"}
_COLUMNS = 4


def _grid(ax: Axes, rows: pd.DataFrame) -> None:
    across, up = sorted(set(rows.target_speed)), sorted(set(rows.ego_speed))
    for row in rows.itertuples():
        x, y, crashed = (
            across.index(row.target_speed),
            up.index(row.ego_speed),
            row.outcome == "collision",
        )
        hard = not crashed and row.peak_braking > HARD_BRAKING
        colour = _COLOURS[row.outcome + " by hard braking" * hard]
        ax.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, facecolor=colour, edgecolor="white"))
        gap = (
            "crash" if crashed else "far" if math.isnan(row.least_gap) else f"{row.least_gap:.1f} m"
        )
        ax.text(x, y, f"{gap}\n{row.peak_braking:.1f}", ha="center", va="center", fontsize=8)
    ax.set(xlim=(-0.5, len(across) - 0.5), ylim=(-0.5, len(up) - 0.5))
    ax.set_xticks(range(len(across)), list(map(str, across)))
    ax.set_yticks(range(len(up)), list(map(str, up)))
    ax.set(xlabel="target (km/h)", ylabel="ego (km/h)")


def ncap_figure(results: pd.DataFrame, title: str) -> Figure:
    tests = results.groupby("test", sort=False)
    columns, rows = min(len(tests), _COLUMNS), math.ceil(len(tests) / _COLUMNS)
    figure = Figure((max(3.4 * columns, 8), 3.1 * rows + 1.2), layout="constrained")
    for number, (name, own) in enumerate(tests, 1):
        _grid(figure.add_subplot(rows, columns, number, title=str(name)), own)
    figure.suptitle(
        f"{literal(title)}\nEach cell has the least gap, and the peak braking in m/s².", fontsize=11
    )
    keys = [Patch(color=colour, label=label) for label, colour in _COLOURS.items()]
    figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False)
    return figure
