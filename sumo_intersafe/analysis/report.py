"""One offline HTML page for a run, a comparison of runs, or an experiment."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from sumo_intersafe import __version__
from sumo_intersafe.analysis.figures import data_uri, new_axes
from sumo_intersafe.analysis.replays import replays, worst_encounters
from sumo_intersafe.analysis.runs import HEADLINES, Run, load_run
from sumo_intersafe.analysis.sweep_plots import METRICS, aggregate, sweep_figure
from sumo_intersafe.analysis.sweeps import MANIFEST, load_experiment
from sumo_intersafe.recording.folder import SUMMARY
from sumo_intersafe.thresholds import Thresholds
from sumo_intersafe.writing import write_text

_JUNCTIONS_DRAWN = 6
_ROWS_SHOWN = 12


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return "\N{EN DASH}"
    return f"{value:,.0f}" if float(value).is_integer() else f"{value:,.2f}"


def _render(template: str, target: Path, **values: Any) -> Path:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("sumo_intersafe.analysis"), autoescape=True,
        undefined=jinja2.StrictUndefined, trim_blocks=True,
    )  # fmt: skip
    pages.filters["cell"] = _cell
    write_text(target, pages.get_template(template).render(version=__version__, **values))
    return target


def _section(run: Run, junctions: Sequence[str]) -> dict[str, Any]:
    worst = worst_encounters(run).encounter[:1]
    shown = ["time", "junction", "vehicle_a", "vehicle_b", "speed_a", "speed_b", "seen_by"]
    return {
        "summary": run.summary,
        "maps": [data_uri(run.plot_junction(name, new_axes(5.6, 5.6))) for name in junctions],
        "pet": data_uri(run.plot_distribution("pet", new_axes(5.6, 3.2))),
        "ttc": data_uri(run.plot_distribution("ttc", new_axes(5.6, 3.2))),
        "overrides": data_uri(run.plot_overrides(new_axes(5.6, 3.2))),
        "time_space": [data_uri(run.plot_time_space(n, new_axes(5.6, 3.6))) for n in worst],
        "by_junction": run.by_junction().head(_ROWS_SHOWN).reset_index(),
        "collisions": run.collisions[shown].head(_ROWS_SHOWN),
    }


def _run_report(runs: Mapping[str, Run], target: Path) -> Path:
    ranked = pd.concat([run.by_junction() for run in runs.values()]).groupby(level=0).sum()
    ranked = ranked.sort_values(["collisions", "near_misses"], ascending=False, kind="stable")
    drawn = ranked.index[:_JUNCTIONS_DRAWN]
    sections = {
        name: _section(run, [j for j in drawn if j in run._network.junctions])
        for name, run in runs.items()
    }
    clips = {name: replays(run) for name, run in runs.items()}
    return _render("run.html", target, runs=sections, replays=clips, headlines=HEADLINES)


def _sweep_report(folder: Path, target: Path) -> Path:
    table = load_experiment(folder)
    done = table.status == "ok"
    means = aggregate(table) if done.any() else None
    return _render(
        "experiment.html", target, name=folder.resolve().name, metrics=METRICS, means=means,
        picture=None if means is None else data_uri(sweep_figure(means)),
        total=len(table), done=int(done.sum()),
        failed=table.loc[table.reason.notna(), ["run", "policy", "status", "reason"]],
    )  # fmt: skip


def runs_in(folders: Sequence[Path], thresholds: Thresholds | None = None) -> dict[str, Run]:
    """Name each run by its folder. A folder of runs, such as the demo's, stands for them all."""
    paths = []
    for folder in folders:
        inner = [] if (folder / SUMMARY).exists() else sorted(folder.glob(f"*/{SUMMARY}"))
        paths += [path.parent for path in inner] or [folder]
    names = [path.resolve().name for path in paths]
    if len(set(names)) < len(names):
        names = [str(path) for path in paths]
    return {name: load_run(path, thresholds) for name, path in zip(names, paths, strict=True)}


def write_report(folders: Sequence[Path], thresholds: Thresholds | None = None) -> Path:
    """Write `report.html` into the first folder, and return its path."""
    target = folders[0] / "report.html"
    if (folders[0] / MANIFEST).exists() and len(folders) == 1:
        return _sweep_report(folders[0], target)
    return _run_report(runs_in(folders, thresholds), target)
