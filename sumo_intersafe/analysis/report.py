"""One offline HTML page for a run, a comparison of runs, or an experiment."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from matplotlib.axes import Axes

from sumo_intersafe import __version__
from sumo_intersafe.alerts import in_words
from sumo_intersafe.analysis.comparisons import METRICS, compare_policies, means, varied_settings
from sumo_intersafe.analysis.figures import data_uri, new_axes
from sumo_intersafe.analysis.replays import replays, worst_encounters
from sumo_intersafe.analysis.runs import HEADLINES, Run, load_run, names_for
from sumo_intersafe.analysis.sweep_plots import FEW_SEEDS, margin_figure, sweep_figure
from sumo_intersafe.analysis.sweeps import MANIFEST, load_experiment
from sumo_intersafe.analysis.tallies import KINDS, WORST_FIRST
from sumo_intersafe.recording.folder import SUMMARY
from sumo_intersafe.thresholds import Thresholds
from sumo_intersafe.writing import write_text

PAGE = "report.html"
_JUNCTIONS_DRAWN = 5
_ROWS_SHOWN = 12
_PAIRED = ("collisions", "serious_near_misses", "mean_delay")


def _cell(value: Any) -> str:
    if isinstance(value, str | bool):
        return str(value)
    if pd.isna(value):
        return "\N{EN DASH}"
    return f"{value:,.0f}" if float(value).is_integer() else f"{value:,.2f}"


def _render(template: str, target: Path, **values: Any) -> Path:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("sumo_intersafe.analysis"), autoescape=True,
        undefined=jinja2.StrictUndefined, trim_blocks=True,
    )  # fmt: skip
    pages.filters["cell"], pages.globals["rows_shown"] = _cell, _ROWS_SHOWN
    write_text(target, pages.get_template(template).render(version=__version__, **values))
    return target


def _conditions(summary: Mapping[str, Any]) -> str:
    settings, reckless = summary["settings"], summary.get("reckless")
    source = summary.get("measured_from")
    parts: list[Any] = [
        f"measured from {source}" if source else f"policy {settings['policy']}",
        settings.get("margin") and f"margin {settings['margin']:g} s",
        settings.get("replace_signals") and "signals replaced",
        reckless is not None and f"{reckless:.0%} reckless drivers",
        isinstance(settings["equipped"], float)
        and settings["equipped"] < 1
        and f"{settings['equipped']:.0%} equipped",
        f"{summary['seconds']:,g} s in steps of {summary['step_length']:g} s",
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
    shown = table.assign(rate=rates)[
        ["serious_near_misses", "entering", "rate", *more]
    ].reset_index()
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
    shown = ["time", "junction", "vehicle_a", "vehicle_b", "speed_a", "speed_b", "seen_by"]
    return {
        "summary": run.summary,
        "conditions": _conditions(run.summary),
        "alerts": in_words(run.summary),
        "network": data_uri(run.plot_network(new_axes(5.6, 5.6))),
        "maps": [data_uri(run.plot_junction(name, new_axes(5.6, 5.6))) for name in junctions],
        "time_space": [data_uri(run.plot_time_space(n, new_axes(5.6, 3.6))) for n in worst],
        "by_junction": _ranking(run.by_junction(), "collisions", "overrides"),
        "by_movement": _ranking(run.by_movement()),
        "collisions": run.collisions[shown],
    }


def _run_report(runs: Mapping[str, Run], target: Path, chosen: Sequence[int] = ()) -> Path:
    ranked = pd.concat([run.by_junction() for run in runs.values()]).groupby(level=0).sum()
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
    return _render(
        "run.html",
        target,
        title=title,
        runs=sections,
        replays=clips,
        headlines=HEADLINES,
        kinds=kinds,
    )


def _link(folder: Path, run: str) -> str | None:
    return next(
        (path for path in (f"runs/{run}/{PAGE}", f"runs/{run}/") if (folder / path).exists()), None
    )


def _sweep_report(folder: Path, target: Path, thresholds: Thresholds | None) -> Path:
    table = load_experiment(folder, thresholds)
    done, varied, over_seeds = table[table.status == "ok"], varied_settings(table), means(table)
    figures = [margin_figure] * ("margin" in varied) + [sweep_figure] if len(done) else []
    baseline = done.policy.iloc[0] if done.policy.nunique() > 1 else None
    paired = compare_policies(table, baseline).to_dict("records") if baseline else []
    settings = table.iloc[:, 1 : table.columns.get_loc("status")]
    same = settings.loc[:, settings.nunique(dropna=False) == 1].head(1).to_dict("records")
    fixed = (
        f"{key.replace('_', ' ')} {_cell(v)}"
        for row in same
        for key, v in row.items()
        if pd.notna(v) and v
    )
    return _render(
        "experiment.html", target, name=folder.resolve().name, metrics=METRICS, few=FEW_SEEDS,
        conditions=f"In all runs: {', '.join(fixed)}.", keys=["policy", *varied],
        means=over_seeds.to_dict("records"), pictures=[data_uri(f(over_seeds)) for f in figures],
        baseline=baseline, paired=[row for row in paired if row["metric"] in _PAIRED],
        runs=[row | {"link": _link(folder, row["run"])} for row in table.to_dict("records")],
        total=len(table), done=len(done),
        failed=table.loc[table.reason.notna(), ["run", "policy", "status", "reason"]],
    )  # fmt: skip


def runs_in(folders: Sequence[Path], thresholds: Thresholds | None = None) -> dict[str, Run]:
    """Name each run by its folder. A folder of runs, such as the demo's, stands for them all."""
    paths = []
    for folder in folders:
        inner = [] if (folder / SUMMARY).exists() else sorted(folder.glob(f"*/{SUMMARY}"))
        paths += [path.parent for path in inner] or [folder]
    return {
        name: load_run(path, thresholds) for name, path in zip(names_for(paths), paths, strict=True)
    }


def write_report(
    folders: Sequence[Path], thresholds: Thresholds | None = None, encounters: Sequence[int] = ()
) -> Path:
    """Write the page into the first folder, and return its path. It replays `encounters` too."""
    if (folders[0] / MANIFEST).exists() and len(folders) == 1:
        return _sweep_report(folders[0], folders[0] / PAGE, thresholds)
    return _run_report(runs_in(folders, thresholds), folders[0] / PAGE, encounters)
