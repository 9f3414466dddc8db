"""Plots of one run. Each draws on the given axes, or on new ones, and returns them."""

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MultipleLocator

from sumo_intersafe.analysis.figures import BLUE, GREEN, GREY, ORANGE, PINK, SKY, literal, own_or
from sumo_intersafe.analysis.maps import draw_junction, draw_network
from sumo_intersafe.errors import IntersafeError, suggestion
from sumo_intersafe.geometry.areas import conflict_areas
from sumo_intersafe.geometry.network import Network
from sumo_intersafe.spelling import clock

if TYPE_CHECKING:
    from pandas import DataFrame

_MEASURES = {
    "pet": "post-encroachment time (s)",
    "ttc": "least time to collision (s)",
    "drac": "deceleration rate to avoid a crash (m/s²)",
    "distance": "least distance between bodies (m)",
    "delta_v": "delta-v (m/s)",
}
_KINDS = {"crossing": ORANGE, "merging": BLUE, "following": GREEN, "pedestrian": PINK}
_ON_THE_WAY_M = 4.0
_NAMED_JUNCTIONS = 5
_LABEL_SHARE = 0.07
_TICKS_S = 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600, 7200
_BRIGHT = "#ffe500"
_HALO = [withStroke(linewidth=3, foreground="white")]


def _say(ax: Axes, text: str) -> None:
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", color=GREY)


def distribution(
    encounters: "DataFrame", measure: str, threshold: float | None, most: float, ax: Axes | None
) -> Axes:
    if measure not in _MEASURES:
        raise IntersafeError(f"there is no measure {measure!r}. {suggestion(measure, _MEASURES)}")
    ax, known = own_or(ax), encounters.dropna(subset=measure)
    if measure not in ("pet", "ttc"):
        most = max(known[measure].quantile(0.99), 1.0) if len(known) else 1.0
    kinds = {k: colour for k, colour in _KINDS.items() if k != "pedestrian" or k in set(known.kind)}
    values = [known.loc[known.kind == kind, measure].to_numpy() for kind in kinds]
    bins = np.linspace(0, most, 26).tolist()
    ax.hist(values, bins, stacked=True, color=list(kinds.values()), label=list(kinds))
    if threshold is not None:
        ax.axvline(threshold, color="black", linestyle="--", linewidth=1, label="threshold")
    if known.empty:
        _say(ax, "no encounters")
    ax.set(xlabel=_MEASURES[measure], ylabel="encounters", xlim=(0, most), ylim=(0, None))
    ax.locator_params("y", integer=True, min_n_ticks=1)
    ax.legend(fontsize="small")
    return ax


def overrides_over_time(overrides: "DataFrame", span: tuple[float, float], ax: Axes | None) -> Axes:
    ax, others = own_or(ax), {"guard": GREY, "keep lane": GREEN, "change lane": PINK, "warn": BLUE}
    actions = {"brake": ORANGE, "accelerate": SKY}
    actions |= {
        action: colour for action, colour in others.items() if action in set(overrides.action)
    }
    width = next((w for w in _TICKS_S if (span[1] - span[0]) / w <= 60), 3600)
    bins = np.arange(span[0], span[1] + width + 1e-6 * (span[0] == span[1]), width).tolist()
    times = [overrides.time[overrides.action == action].to_numpy() for action in actions]
    ax.hist(times, bins, stacked=True, color=list(actions.values()), label=list(actions))
    if overrides.empty:
        _say(ax, "no overrides")
    ax.set(ylabel=f"overrides begun per {width} s", xlim=(bins[0], bins[-1]), ylim=(0, None))
    _clock_axis(ax)
    ax.locator_params("y", integer=True, min_n_ticks=1)
    ax.legend(fontsize="small")
    return ax


def _dots(ax: Axes, events: "DataFrame", label: str, colour: str, size: float) -> Any:
    """Events within a metre of each other share one dot."""
    spots = events.groupby([events.x.round(), events.y.round()]).size()
    x, y = (spots.index.get_level_values(level) for level in (0, 1))
    sizes = size * np.sqrt(spots.to_numpy()) * min(1.0, 6 / np.sqrt(max([1, *spots])))
    ax.scatter(x, y, sizes, colour, edgecolors="black", linewidths=0.9, zorder=3)
    key: dict[str, Any] = {
        "marker": "o",
        "linestyle": "",
        "color": colour,
        "markeredgecolor": "black",
    }
    return Line2D([], [], label=f"{label} ({len(events)})", **key)


def _number(ax: Axes, x: Any, y: Any) -> None:
    """Number some points. Each number goes to the side on which it is furthest from the others."""
    span = max(np.ptp(ax.get_xlim()), np.ptp(ax.get_ylim()))
    taken, sides = list(x + 1j * y), np.exp(1j * np.radians(np.arange(45, 405, 45)))
    for rank, point in enumerate(x + 1j * y, 1):
        places = point + sides * span * _LABEL_SHARE
        place = max(places, key=lambda one: round(min(abs(one - np.array(taken))) / span, 4))
        taken.append(place)
        ax.annotate(
            str(rank), (point.real, point.imag), (place.real, place.imag), ha="center", va="center",
            fontweight="bold", path_effects=_HALO, arrowprops={"arrowstyle": "-", "linewidth": 0.6},
        )  # fmt: skip


def _clock_axis(ax: Axes) -> None:
    span = np.ptp(ax.get_xlim())
    ax.xaxis.set_major_locator(MultipleLocator(next((w for w in _TICKS_S if span / w <= 6), 21600)))
    ax.xaxis.set_major_formatter(lambda time, _: clock(time))
    ax.set_xlabel("time (h:min:s)")


def overview(network: Network, junctions: "DataFrame", ax: Axes | None) -> Axes:
    """`junctions` has the counts of each, the worst first."""
    ax, known = draw_network(network, ax), junctions[junctions.index.isin(list(network.junctions))]
    x, y = np.array([network.junctions[name].position for name in known.index]).reshape(-1, 2).T
    if len(known) > _NAMED_JUNCTIONS:  # leave out the long roads that lead away from a town
        ax.dataLim.update_from_data_xy(np.column_stack([x, y]), ignore=True)
        ax.autoscale_view()
    handles = []
    for column, colour, marker, size in (
        ("serious_near_misses", _BRIGHT, "o", 90),
        ("collisions", "black", "X", 40),
    ):
        sizes, edge = (
            size * np.sqrt(known[column].to_numpy(float)),
            "black" if marker == "o" else "white",
        )
        ax.scatter(x, y, sizes, colour, marker=marker, edgecolors=edge, zorder=3)
        label = f"{column.replace('_', ' ')} ({known[column].sum()})"
        handles.append(
            Line2D(
                [],
                [],
                marker=marker,
                linestyle="",
                color=colour,
                markeredgecolor="black",
                label=label,
            )
        )
    worst = known.head(_NAMED_JUNCTIONS).query("serious_near_misses > 0 or collisions > 0")
    _number(ax, x[: len(worst)], y[: len(worst)])
    for rank, (name, streets) in enumerate(worst.streets.items(), 1):
        label = literal(textwrap.shorten(streets, 60, placeholder=" ...") or name[:40])
        handles.append(Line2D([], [], marker=f"${rank}$", linestyle="", color="black", label=label))
    ax.legend(
        handles=handles,
        loc="upper left",
        bbox_to_anchor=(0, -0.13),
        fontsize="small",
        frameon=False,
    )
    return ax


def hot_spots(
    network: Network, name: str, encounters: "DataFrame", collisions: "DataFrame", ax: Axes | None
) -> Axes:
    junction = network.junction(name)
    ax, own = (
        draw_junction(network, junction, conflict_areas(junction), ax),
        encounters[encounters.junction == name],
    )
    serious = own.severity == "serious"
    dots = [
        _dots(ax, own[own.near_miss & ~serious], "other near misses", "white", 12),
        _dots(ax, own[serious], "serious near misses", _BRIGHT, 34),
    ]
    crashes = collisions[collisions.junction == name]
    marks = ax.scatter(crashes.x, crashes.y, 45, "black", marker="X", edgecolors="white", zorder=4)
    marks.set_label(f"collisions ({len(crashes)})")
    legend = ax.get_legend()
    handles: list[Any] = [*(legend.legend_handles if legend else ()), marks, *dots[::-1]]
    ax.legend(handles=handles, loc="upper right", fontsize="x-small")
    return ax


def time_space(event: Any, clip: "DataFrame", overrides: "DataFrame", ax: Axes | None) -> Axes:
    """Draw, as a band from rear to front, each vehicle that passes the place of an encounter."""
    ax, colours = own_or(ax), {event.vehicle_a: BLUE, event.vehicle_b: ORANGE}
    for name, track in clip.groupby("vehicle"):
        off = np.hypot(track.x - event.x, track.y - event.y).to_numpy()
        if off.min() > _ON_THE_WAY_M and name not in colours:
            continue
        driven = np.hypot(track.x.diff(), track.y.diff()).fillna(0).cumsum().to_numpy()
        near = track.iloc[off.argmin()]
        past = (near.x - event.x) * np.cos(near.heading) + (near.y - event.y) * np.sin(near.heading)
        middle, half = driven - driven[off.argmin()] + past, track.length / 2
        ax.fill_between(
            track.time, middle - half, middle + half, color=colours.get(name, GREY), linewidth=0,
            alpha=0.6 if name in colours else 0.2, label=f" {literal(name)}" * (name in colours),
        )  # fmt: skip
        for episode in overrides[overrides.vehicle == name].itertuples():
            held = track.time.between(episode.time, episode.time + episode.duration).to_numpy()
            ax.plot(track.time[held], (middle + half)[held], color="black", linewidth=2)
    ax.axhline(0, color="black", linewidth=0.6, linestyle=":")
    handles = [
        *ax.get_legend_handles_labels()[0],
        Line2D([], [], color="black", label="overridden"),
    ]
    ax.legend(handles=handles, fontsize="small", loc="upper left")
    ax.set(ylabel="distance past the place of conflict (m)")
    _clock_axis(ax)
    return ax
