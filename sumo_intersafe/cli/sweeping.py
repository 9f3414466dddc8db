"""`intersafe experiment` and `intersafe soak`."""

import os
from contextlib import closing
from itertools import count
from pathlib import Path

import click

from sumo_intersafe.cli.counting import print_counts
from sumo_intersafe.cli.display import counted, print_table, progress_bar
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.cluster import on_cluster
from sumo_intersafe.experiments.executors import on_this_machine
from sumo_intersafe.experiments.jobs import Job, jobs_of
from sumo_intersafe.experiments.plans import identifying, read_plan
from sumo_intersafe.experiments.soak import read_seeds, soak_cases
from sumo_intersafe.experiments.sweep import Sweep
from sumo_intersafe.settings import check_policy


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _list_runs(jobs: list[Job]) -> None:
    points = [identifying(job.point) for job in jobs]
    for name, found in {job.point["counts"]: job.inputs.counts for job in jobs}.items():
        if found:
            click.echo(f"{name} is read as:")
            print_counts(found)
            click.echo()
    names = [name for name in jobs[0].point if any(point.get(name) is not None for point in points)]
    print_table(names, ([f"{job.point[name]}" for name in names] for job in jobs))
    click.echo(f"\n{counted(len(jobs), 'run')}.")


def experiment(
    plan: Path, out: Path | None, jobs: int | None, cluster: str | None, dry_run: bool
) -> None:
    planned = jobs_of(read := read_plan(plan))
    if dry_run or out is None:
        _list_runs(planned)
        return
    with closing(Sweep(out, planned, read)) as sweep:
        _carry_out(sweep, jobs, cluster)


def _carry_out(sweep: Sweep, jobs: int | None, cluster: str | None) -> None:
    out, planned = sweep.folder, sweep.jobs
    if sweep.dropped:
        click.echo(
            f"The plan or its input has changed: {counted(sweep.dropped, 'earlier run')} dropped "
            "out of it. All folders are kept."
        )
    todo, failed = sweep.unfinished(), 0
    for note in dict.fromkeys(n for j in planned if j.inputs.counts for n in j.inputs.counts.notes):
        click.echo(f"Counts: {note}")
    click.echo(f"{counted(len(planned), 'run')}, {len(planned) - len(todo)} finished already.")
    outcomes = (
        on_cluster(todo, cluster, click.echo)
        if cluster
        else on_this_machine(todo, jobs or _cores())
    )
    try:
        with progress_bar("Running") as progress, closing(outcomes):
            progress(0, len(todo))
            for done, (job, outcome) in enumerate(outcomes, 1):
                sweep.store(job, outcome)
                failed += outcome.status != "ok"
                progress(done, len(todo))
    except KeyboardInterrupt:
        left = counted(len(sweep.unfinished()), "run")
        click.echo(f"\nStopped with {left} to go. To resume, run the same command again.", err=True)
        raise
    from sumo_intersafe.analysis.report import write_report  # matplotlib is slow to import

    click.echo(f"Open {write_report([out])} in a browser.")
    if failed:
        raise IntersafeError(
            f"{out}: {counted(failed, 'run')} failed; the report gives the reasons"
        )


def soak(
    crossings: int, seed: int, replay: Path | None, policy: str, out: Path, jobs: int | None
) -> None:
    check_policy(policy)
    listed = read_seeds(replay) if replay else []
    cases = crossed = faults = 0
    findings = soak_cases(listed or count(seed), policy, out, jobs or _cores())
    with progress_bar("Soaking") as progress, closing(findings):
        for finding in findings:
            cases, crossed, faults = cases + 1, crossed + finding.crossings, faults + finding.fault
            for remark in finding.remarks:
                click.echo(f"seed {finding.seed}: {remark}")
            progress(*((cases, len(listed)) if listed else (crossed, crossings)))
            if crossed >= crossings and not listed:
                break
    click.echo(
        f"{crossed} junction crossings in {counted(cases, 'case')}; "
        f"{counted(faults, 'case')} with a fault."
    )
    if faults:
        raise IntersafeError(f"{out}: holds the scenario and the run of each faulty case")
