"""`intersafe run`, `intersafe measure` and `intersafe demo`."""

from collections.abc import Mapping
from dataclasses import fields
from itertools import count
from pathlib import Path
from typing import Any

import click

from sumo_intersafe.alerts import in_words
from sumo_intersafe.analysis.runs import HEADLINES
from sumo_intersafe.analysis.tallies import KINDS
from sumo_intersafe.bundled import bundled_scenarios, own_or_bundled
from sumo_intersafe.cli.display import print_table, progress_bar
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.executors import process_pool
from sumo_intersafe.recording.folder import check_folder
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.running.runner import run_scenario
from sumo_intersafe.simulation.running.scenario import Scenario
from sumo_intersafe.spelling import to_chances
from sumo_intersafe.thresholds import as_thresholds

_DEMO = {
    "plain": Settings("observe"),
    "supervised": Settings(),
    "gentle": Settings("gentle", margin=1),
}


def _print_summaries(summaries: Mapping[str, Mapping[str, Any]]) -> None:
    rows, runs = [], summaries.values()
    for key, label in HEADLINES.items():
        rows.append((label, *(run.get(key) for run in runs)))
        for kind in KINDS if key == "serious_near_misses" else ():
            rows.append((f"  {kind}", *(run["serious_by_kind"][kind] for run in runs)))
    print_table(["", *summaries], rows)
    for name, summary in summaries.items():
        for sentence in in_words(summary):
            click.echo(f"Warning{f' ({name})' * (len(summaries) > 1)}: {sentence}", err=True)


def run(config: Path, out: Path, overwrite: bool, thresholds: str, **options: Any) -> None:
    of_scenario = {field.name: options.pop(field.name) for field in fields(Scenario)[1:]}
    scenario = Scenario(own_or_bundled(config, ".sumocfg"), **of_scenario)
    if ids := options.pop("ids"):
        if options["equipped"] != 1:
            raise IntersafeError("give --equipped or --equipped-id, not both")
        options["equipped"] = frozenset(ids)
    options["errors"] = to_chances(options["errors"], "errors")
    options["audit"] = float(options["audit"])
    settings = Settings(junctions=options.pop("junctions") or None, **options)
    with progress_bar("Simulating") as progress:
        summary = run_scenario(
            scenario, settings, out, overwrite=overwrite, thresholds=as_thresholds(thresholds),
            progress=progress,
        )  # fmt: skip
    _print_summaries({settings.policy_name: summary})
    click.echo(f"\n{summary['seconds']:g} s simulated. The run is in {out}.")


def measure(
    fcd: Path, scenario: Path, out: Path, overwrite: bool, thresholds: str, **options: Any
) -> None:
    from sumo_intersafe.simulation.offline.measuring import measure_fcd

    settings = Settings(
        "observe", options["junctions"] or None, trajectories=options["trajectories"]
    )
    with progress_bar("Measuring"):
        given = own_or_bundled(scenario, ".sumocfg")
        summary = measure_fcd(fcd, given, settings, as_thresholds(thresholds), out, overwrite)
    _print_summaries({"measured": summary})
    click.echo(f"\n{summary['seconds']:g} s measured. The run is in {out}.")


def demo(out: Path | None, overwrite: bool) -> None:
    folders = (Path("runs", f"demo-{number}") for number in count(1))
    out = out or next(folder for folder in folders if not folder.exists())
    for name in _DEMO:
        check_folder(out / name, overwrite)
    scenario = Scenario(bundled_scenarios()["crossroads"], reckless=1.0, seconds=300, seed=1)
    click.echo("Five minutes at a crossroads: 2,400 veh/h, and no driver gives way.")
    click.echo("The policy gentle acts early, and keeps a margin of 1 s.\n")
    with progress_bar("Simulating"), process_pool(2) as pool:
        futures = {
            name: pool.submit(run_scenario, scenario, settings, out / name, overwrite=overwrite)
            for name, settings in _DEMO.items()
        }
        from sumo_intersafe.analysis.report import write_report  # loads while they run

        summaries = {name: future.result() for name, future in futures.items()}
    _print_summaries(summaries)
    click.echo(f"\nOpen {write_report([out])} in a browser.")
