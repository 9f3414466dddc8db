"""One offline HTML page for a run, a comparison of runs, or an experiment."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from sumo_intersafe.alerts import in_words
from sumo_intersafe.analysis.figures import data_uri, new_axes
from sumo_intersafe.analysis.pages import PAGE, render
from sumo_intersafe.analysis.replays import replays, worst_encounters
from sumo_intersafe.analysis.runs import HEADLINES, Run, load_run, names_for
from sumo_intersafe.analysis.sweep_report import write_sweep_report
from sumo_intersafe.analysis.sweeps import MANIFEST
from sumo_intersafe.analysis.tallies import KINDS, WORST_FIRST
from sumo_intersafe.recording.folder import SUMMARY, read_summary
from sumo_intersafe.spelling import clock
from sumo_intersafe.thresholds import Thresholds

_JUNCTIONS_DRAWN = 5


def _conditions(summary: Mapping[str, Any]) -> str:
    settings, reckless = summary["settings"], summary.get("reckless")
    source = summary.get("measured_from")
    parts: list[Any] = [
        f"measured from {source}" if source else f"policy {settings['policy']}",
        settings.get("margin") and f"margin {settings['margin']:g} s",
        settings.get("replace_signals") and "signals replaced",
        reckless is not None and f"{reckless:.0%} reckless drivers",
        settings.get("errors") and f"errors {settings['errors']}",
        isinstance(settings["equipped"], float)
        and settings["equipped"] < 1
        and f"{settings['equipped']:.0%} equipped",
        f"{summary['seconds']:,g} s from {clock(summary['begin'])}",
        f"steps of {summary['step_length']:g} s",
        "seed" in summary and f"seed {summary['seed']}",
    ]
    return ", ".join(filter(None, [_scenario(summary), *parts])) + "."


def _scenario(summary: Mapping[str, Any]) -> str:
    options = summary.get("sumo_options", {})
    file = (
        summary.get("scenario") or options.get("configuration-file") or options.get("net-file", "")
    )
    return Path(file).name.partition(".")[0]


def _ranking(table: pd.DataFrame, *more: str) -> pd.DataFrame:
    rates = [
        f"{rate:,.0f} ({low:,.0f} to {high:,.0f})".replace(" ", "\N{NO-BREAK SPACE}")
        if pd.notna(rate)
        else None
        for rate, low, high in table[
            ["serious_rate", "serious_rate_low", "serious_rate_high"]
        ].to_numpy()
    ]
    columns = ["streets"] if "streets" in table and table.streets.any() else []
    columns += ["serious_near_misses", "entering", "rate", *more]
    shown = table.assign(rate=rates)[columns].reset_index()
    totals = (
        f"{table[name].sum():,} {name.replace('_', ' ')}" for name in ("serious_near_misses", *more)
    )
    shown.attrs["totals"] = (
        f" All rows add up to {', '.join(totals)} and {table.entering.sum():,} entering."
    )
    return shown


def _on_shared_axes(runs: Mapping[str, Run], draw: Callable[[Run, Axes], Axes]) -> dict[str, str]:
    axes = {name: draw(run, new_axes(5.6, 3.2)) for name, run in runs.items()}
    top = max(ax.get_ylim()[1] for ax in axes.values())
    for ax in axes.values():
        ax.set_ylim(0, max(top, 1))
    return {name: data_uri(ax) for name, ax in axes.items()}


def _section(run: Run, junctions: Sequence[str]) -> dict[str, Any]:
    worst = worst_encounters(run).encounter[:1]
    shown = ["time", "junction", "crash_type", "vehicle_a", "vehicle_b", "speed_a", "speed_b"]
    shown += ["delta_v", "risk", "error", "seen_by"]
    return {
        "summary": run.summary,
        "conditions": _conditions(run.summary),
        "alerts": in_words(run.summary),
        "network": data_uri(run.plot_network(new_axes(5.6, 5.6))),
        "maps": [data_uri(run.plot_junction(name, new_axes(5.6, 5.6))) for name in junctions],
        "time_space": [data_uri(run.plot_time_space(n, new_axes(5.6, 3.6))) for n in worst],
        "by_junction": _ranking(run.by_junction(), "collisions", "overrides"),
        "by_movement": _ranking(run.by_movement()),
        "collisions": run.collisions[shown].assign(time=[clock(t, 1) for t in run.collisions.time]),
        "flaws": run.flaws.assign(streets=run.flaws.junction.map(run.summary.get("streets", {}))),
    }


def _run_report(runs: Mapping[str, Run], target: Path, chosen: Sequence[int] = ()) -> Path:
    ranked = (
        pd.concat([run.by_junction()[WORST_FIRST] for run in runs.values()]).groupby(level=0).sum()
    )
    drawn = ranked.sort_values(WORST_FIRST, ascending=False, kind="stable").index[:_JUNCTIONS_DRAWN]
    pictures = {
        "pet": _on_shared_axes(runs, lambda run, ax: run.plot_distribution("pet", ax)),
        "ttc": _on_shared_axes(runs, lambda run, ax: run.plot_distribution("ttc", ax)),
        "overrides": _on_shared_axes(runs, Run.plot_overrides),
    }
    sections = {
        name: _section(run, [j for j in drawn if j in run._network.junctions])
        | {key: own[name] for key, own in pictures.items()}
        for name, run in runs.items()
    }
    clips = {name: replays(run, () if n else chosen) for n, (name, run) in enumerate(runs.items())}
    kinds = [
        k
        for k in KINDS
        if k != "pedestrian" or any(k in set(r.encounters.kind) for r in runs.values())
    ]
    title = " and ".join(
        dict.fromkeys(_scenario(run.summary) or name for name, run in runs.items())
    )
    return render(
        "run.html",
        target,
        title=title,
        runs=sections,
        replays=clips,
        headlines=HEADLINES,
        kinds=kinds,
    )


def _baselines_first(folder: Path) -> tuple[bool, bool]:
    policy = read_summary(folder).get("settings", {}).get("policy")
    return policy != "observe", policy != "supervisor"


def runs_in(folders: Sequence[Path], thresholds: Thresholds | None = None) -> dict[str, Run]:
    """Name each run by its folder. A folder of runs, such as the demo's, stands for them all."""
    paths = []
    for folder in folders:
        inner = [] if (folder / SUMMARY).exists() else sorted(folder.glob(f"*/{SUMMARY}"))
        paths += sorted((path.parent for path in inner), key=_baselines_first) or [folder]
    return {
        name: load_run(path, thresholds) for name, path in zip(names_for(paths), paths, strict=True)
    }


def write_report(
    folders: Sequence[Path],
    thresholds: Thresholds | None = None,
    encounters: Sequence[int] = (),
    baseline: str | None = None,
) -> Path:
    """Write the page into the first folder, and return its path. It replays `encounters` too."""
    if (folders[0] / MANIFEST).exists() and len(folders) == 1:
        return write_sweep_report(folders[0], thresholds, baseline)
    return _run_report(runs_in(folders, thresholds), folders[0] / PAGE, encounters)
