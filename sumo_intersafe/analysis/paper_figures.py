"""The figures of the paper's Section VII, and the Gantt chart of a schedule."""

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sumo_intersafe.analysis.figures import BLUE, GREY, ORANGE, SERIES, literal, new_axes, own_or
from sumo_intersafe.verification.approximation import inflated, shrunk
from sumo_intersafe.verification.bounds import Verification
from sumo_intersafe.verification.examples import Moment
from sumo_intersafe.verification.vehicles import Vehicle

_CASES = {"safe": ("I", "#dcf0e6"), "undecided": ("II", "#fdf0d0"), "unsafe": ("III", "#f8ddd0")}
_VIEW_M = (15.0, 36.0)


def gantt(result: Verification) -> Axes:
    areas = sorted({slot.area for slot in result.schedule}, key=lambda name: (len(name), name))
    vehicles = list(dict.fromkeys(slot.vehicle for slot in result.schedule))
    ax = own_or(new_axes(8, min(1.6 + 0.3 * len(areas), 40)))
    for vehicle, area, enter, leave in result.schedule:
        colour, row = SERIES[vehicles.index(vehicle) % 6], areas.index(area)
        ax.barh(row, leave - enter, 0.7, enter, color=colour, alpha=0.55, edgecolor="black")
        ax.text((enter + leave) / 2, row, literal(vehicle), ha="center", va="center", size="small")
    ax.set_yticks(range(len(areas)), map(literal, areas))
    ax.invert_yaxis()
    ax.set(xlabel="time (s)", ylabel="conflict area", xlim=(0, None))
    ax.set_title(f"{result.verdict}: the upper bound's schedule, late by {result.upper:.3f} s")
    return ax


def bounds_over_time(times: Sequence[float], results: Sequence[Verification]) -> Axes:
    ax, labelled = own_or(new_axes(7, 4)), set()
    for (start, end), result in zip(pairwise(times), results, strict=False):
        case, colour = _CASES[result.verdict]
        label = "" if case in labelled else f"case {case}: {result.verdict}"
        half = (end - start) / 2
        ax.axvspan(start - half, end - half, color=colour, linewidth=0, label=label)
        labelled.add(case)
    ax.plot(times, [result.upper for result in results], ".-", color=ORANGE, label="upper bound")
    ax.plot(times, [result.lower for result in results], ".-", color=BLUE, label="lower bound")
    ax.set(xlabel="time (s)", ylabel="maximum lateness (s)", xlim=(times[0], times[-1]))
    ax.set_title("Three vehicles without the supervisor")
    ax.legend(fontsize="small")
    return ax


def _draw_bad_set(ax: Any, vehicles: Sequence[Vehicle]) -> None:
    for (j, one), (k, other) in combinations(enumerate(vehicles), 2):
        for name in one.areas.keys() & other.areas.keys():
            box: list[tuple[float, float]] = [_VIEW_M] * 3
            box[j], box[k] = one.areas[name], other.areas[name]
            sizes = (high - low for low, high in box)
            ax.bar3d(*(low for low, _ in box), *sizes, ORANGE, alpha=0.16, edgecolor="#d55e0060")


def trajectory_and_bad_sets(moments: Sequence[Moment]) -> Figure:
    figure = Figure((13, 4.8), layout="constrained")
    sets: dict[str, Callable[[Vehicle], Vehicle]] = {
        "Inflated bad set": inflated, "Bad set": lambda vehicle: vehicle, "Shrunk bad set": shrunk,
    }  # fmt: skip
    for number, (title, change) in enumerate(sets.items(), 1):
        ax: Any = figure.add_subplot(1, 3, number, projection="3d")
        _draw_bad_set(ax, [change(vehicle) for vehicle in moments[0].vehicles])
        for before, after in pairwise(moments):
            ends = zip(before.vehicles, after.vehicles, strict=True)
            colour, width = (BLUE, 3.5) if after.overridden else ("black", 1.2)
            ax.plot(*((a.position, b.position) for a, b in ends), color=colour, linewidth=width)
        ax.set(title=title, xlabel="$x_1$ (m)", ylabel="$x_2$ (m)", zlabel="$x_3$ (m)")
        ax.locator_params(nbins=4)
        ax.view_init(22, -62)
        ax.set_box_aspect(None, zoom=0.88)
    keys = [Line2D([], [], color="black"), Line2D([], [], color=BLUE, linewidth=3.5)]
    figure.legend(keys, ["drivers' input", "overridden"], loc="lower center", ncols=2)
    return figure


def crossing_of_first(moments: Sequence[Moment]) -> Axes:
    """Draw vehicle 1, and each other vehicle while it is in one of vehicle 1's areas."""
    ax, times = own_or(new_axes(8, 4.6)), [moment.time for moment in moments]
    first, *others = moments[0].vehicles
    for before, after in pairwise(moments):
        if after.overridden:
            ax.axvspan(before.time, after.time, 0, 0.05, color=BLUE, linewidth=0)
    for name, (alpha, beta) in first.areas.items():
        ax.axhspan(alpha, beta, color=GREY, alpha=0.18, linewidth=0)
        ax.text(0.1, (alpha + beta) / 2, f"area {name}", va="center", size="small")
        for index, other in enumerate(others, 1):
            if name in other.areas:
                shift = alpha - other.areas[name].alpha
                line = ax.plot(times, [m.vehicles[index].position + shift for m in moments], ":")[0]
                line.set(color=ORANGE, clip_path=ax.axhspan(alpha, beta, alpha=0))
    own = ax.plot(times, [moment.vehicles[0].position for moment in moments], color="black")[0]
    keys = [
        own,
        Line2D([], [], color=ORANGE, linestyle=":"),
        Line2D([], [], color=BLUE, linewidth=6),
    ]
    ax.legend(keys, ["vehicle 1", "others in its areas", "override"], loc=(0.72, 0.1))
    ax.set(xlabel="time (s)", ylabel="position (m)", xlim=(0, times[-1]), ylim=(-4, 60))
    ax.set_title("Vehicle 1 of 20, on a reconstruction of the large junction")
    return ax
