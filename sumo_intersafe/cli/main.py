"""The command line. Each command imports its work only when it runs, so that help is quick."""

import signal
import sys
from pathlib import Path
from typing import Any

import click

from sumo_intersafe import __version__
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.settings import POLICIES, Settings

_PATH = click.Path(path_type=Path, readable=False)
_PRESET = click.Choice(["ssm", "ssam"], case_sensitive=False)
_JUNCTIONS = click.option(
    "--junction", "junctions", metavar="ID", multiple=True, help="Only this junction; repeatable."
)
_TRAJECTORIES = click.option(
    "--trajectories", is_flag=True, help="Keep all trajectories at junctions."
)
_POLICY = click.option(
    "--policy", default="supervisor", metavar="NAME",
    callback=lambda _, __, name: name if ":" in name else name.lower(),
    help=f"{', '.join(POLICIES)}, or your own as module:Name.",
)  # fmt: skip
_COMFORT = click.option(
    "--comfort", default=Settings.comfort, help="The hardest that gentle brakes, in m/s²."
)
_WARN_TTC = click.option(
    "--warn-ttc", default=Settings.warn_ttc, help="At which warn alerts, in s."
)
_AEB_TTC = click.option("--aeb-ttc", default=Settings.aeb_ttc, help="At which aeb brakes, in s.")
_JOBS = click.option("--jobs", type=click.IntRange(1), help="Runs at once. [default: all cores]")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(__version__)
def intersafe() -> None:
    """A least restrictive intersection safety supervisor for SUMO."""


@intersafe.command()
@click.option("--out", type=_PATH, metavar="DIR", help="[default: a new folder under runs/]")
@click.option("--overwrite", is_flag=True, help="Replace the runs in DIR.")
def demo(out: Path | None, overwrite: bool) -> None:
    """Run a crossroads plain, supervised, and under the policy gentle."""
    from sumo_intersafe.cli.running import demo

    demo(out, overwrite)


@intersafe.command()
@click.argument("config", type=_PATH)
@click.option("--out", type=_PATH, metavar="DIR", required=True, help="The run folder.")
@click.option("--overwrite", is_flag=True, help="Replace a run in DIR.")
@_POLICY
@click.option("--reckless", default=0.0, metavar="SHARE", help="Drivers who ignore right of way.")
@click.option(
    "--errors",
    default="0",
    metavar="CHANCE",
    help="Of a human error at each junction; or KIND=CHANCE,...",
)
@click.option("--seconds", type=float, help="Simulated time. [default: the scenario's]")
@click.option("--step-length", type=float, help="In s. [default: the scenario's, else 0.1]")
@click.option("--seed", type=click.IntRange(0, 2**31 - 1), help="[default: the scenario's]")
@click.option("--gui", is_flag=True, help="Show sumo-gui, with overridden vehicles in colour.")
@_JUNCTIONS
@click.option("--equipped", default=1.0, metavar="SHARE", help="Vehicles that take commands.")
@click.option("--equipped-id", "ids", metavar="ID", multiple=True, help="Or by id; repeatable.")
@click.option("--position-noise", default=0.0, help="Bound on the error of positions, in m.")
@click.option("--speed-noise", default=0.0, help="Bound on the error of speeds, in m/s.")
@click.option("--latency", default=0.0, help="From a measurement to its command, in s.")
@click.option("--packet-loss", default=0.0, help="The share of messages lost, each way.")
@click.option("--loss-burst", default=0.0, help="How long each loss lasts, in s.")
@click.option("--clearance", default=Settings.clearance, help="Kept between bodies, in m.")
@click.option("--patience", default=Settings.patience, help="Seconds held before going first.")
@click.option("--solver-budget", default=Settings.solver_budget, help="Deterministic seconds.")
@click.option("--margin", default=0.0, metavar="SECONDS", help="The least post-encroachment time.")
@_COMFORT
@_WARN_TTC
@_AEB_TTC
@click.option("--replace-signals", is_flag=True, help="Let the plan take over from the lights.")
@_TRAJECTORIES
@click.option("--audit", is_flag=True, help="Check each step a second time, independently.")
@click.option("--thresholds", type=_PRESET, default="ssm", help="What counts as a near miss.")
@click.option("--sumo", type=_PATH, help="Your own SUMO: its folder or its sumo program.")
@click.argument("extra", nargs=-1, metavar="[-- SUMO OPTIONS]")
def run(**options: Any) -> None:
    """Run a .sumocfg, or a bundled scenario by name."""
    from sumo_intersafe.cli.running import run

    run(**options)


@intersafe.command()
@click.argument("fcd", type=_PATH)
@click.argument("scenario", type=_PATH, metavar="CFG_OR_NET")
@click.option("--out", type=_PATH, metavar="DIR", required=True, help="The run folder.")
@click.option("--overwrite", is_flag=True, help="Replace a run in DIR.")
@_JUNCTIONS
@_TRAJECTORIES
@click.option("--thresholds", type=_PRESET, default="ssm", help="What counts as a near miss.")
def measure(**options: Any) -> None:
    """Make a run folder from SUMO's floating car data."""
    from sumo_intersafe.cli.running import measure

    measure(**options)


@intersafe.command()
@click.argument("file", type=_PATH)
@click.option("--network", type=_PATH, required=True, help="A .net.xml, or a bundled name.")
@click.option("--junction", metavar="ID", help="[default: the only one]")
@click.option("--interval", type=float, metavar="MINUTES", help="The time that each count covers.")
@click.option("--label", "labels", metavar="TEXT=MEANING", multiple=True,
              help="As in A=north, links=left or PCU=ignore; repeatable.")  # fmt: skip
@click.option("--sheet", metavar="NAME", help="The one to read, of a workbook with several.")
@click.option("--site", metavar="ID", help="The one to read, of a file with several.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def counts(**options: Any) -> None:
    """Show how a file of turning counts is read."""
    from sumo_intersafe.cli.counting import counts

    counts(**options)


@intersafe.command()
@click.argument("net", type=_PATH)
@_JUNCTIONS
@click.option("--length", default=5.0, help="Of the vehicles, in m.")
@click.option("--width", default=1.8, help="Of the vehicles, in m.")
@click.option("--picture", type=_PATH, help="Draw the junction with most areas to PNG or SVG.")
@click.option("--polygons", type=_PATH, help="Write an additional file for sumo-gui.")
def conflicts(**options: Any) -> None:
    """List a network's conflict areas, and its misplaced waiting points."""
    from sumo_intersafe.cli.conflicts import conflicts

    conflicts(**options)


@intersafe.command()
@click.argument("state", type=_PATH)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("--gantt", type=_PATH, help="Draw the schedule to PNG or SVG.")
@click.option("--inside", type=click.Choice(["max", "min", "choice"]), default="max",
              help="The upper bound's input inside the junction.")  # fmt: skip
@click.option("--solver", type=click.Choice(["cpsat", "milp"]), default="cpsat")
@click.option("--budget", default=5.0, help="Solver seconds for each call.")
def verify(**options: Any) -> None:
    """Compute the paper's two bounds for a state file."""
    from sumo_intersafe.cli.theory import verify_state

    verify_state(**options)


@intersafe.command()
@click.option("--out", type=_PATH, metavar="DIR", default="runs/paper", help="For the figures.")
def paper(out: Path) -> None:
    """Run the paper's experiments and draw their figures."""
    from sumo_intersafe.cli.theory import paper

    paper(out)


@intersafe.command()
@click.argument("plan", type=_PATH)
@click.option("--out", type=_PATH, metavar="DIR", help="Results go here; run again to resume.")
@_JOBS
@click.option("--cluster", metavar="ADDRESS", help="Run on this Dask scheduler.")
@click.option("--dry-run", is_flag=True, help="Check the plan and list its runs.")
def experiment(**options: Any) -> None:
    """Run a sweep from a TOML plan."""
    if not (options["out"] or options["dry_run"]):
        raise click.UsageError("Missing option '--out'.")
    from sumo_intersafe.cli.sweeping import experiment

    experiment(**options)


@intersafe.command()
@click.argument("folders", type=_PATH, nargs=-1, required=True, metavar="DIR [OTHER]...")
@click.option("--thresholds", type=_PRESET, help="Judge near misses anew.")
@click.option("--csv", is_flag=True, help="Also export the tables to DIR/csv.")
@click.option("--trj", is_flag=True, help="Also write DIR/trajectories.trj, for SSAM.")
@click.option("--geojson", is_flag=True, help="Also write DIR/run.geojson.")
@click.option("--encounter", "encounters", type=int, multiple=True, help="Replay this one too.")
@click.option("--baseline", metavar="KEY=VALUE", help="What a sweep's runs are compared with.")
@click.option("--each", is_flag=True, help="Also write a report for each run of a sweep.")
def report(**options: Any) -> None:
    """Write DIR/report.html for runs or a sweep."""
    from sumo_intersafe.cli.reporting import report

    report(**options)


@intersafe.command()
@_POLICY
@click.option("--margin", default=0.0, metavar="SECONDS", help="The least post-encroachment time.")
@_COMFORT
@_WARN_TTC
@_AEB_TTC
@click.option("--test", "tests", metavar="NAME", multiple=True, help="Such as CCFtap; repeatable.")
@click.option("--both-equipped", is_flag=True, help="Let the target vehicle take commands too.")
@click.option("--out", type=_PATH, metavar="DIR", default="runs/ncap", help="For the results.")
def ncap(**options: Any) -> None:
    """Score a policy on junction cases with Euro NCAP's speeds."""
    from sumo_intersafe.cli.ncap import ncap

    ncap(**options)


@intersafe.command()
@click.option("--crossings", default=10_000, help="Stop after so many junction crossings.")
@click.option("--seed", default=600_000, type=click.IntRange(0, 2**30), help="Of the first case.")
@click.option("--replay", type=_PATH, metavar="FILE", help="Run the seeds that it lists instead.")
@_POLICY
@click.option("--out", type=_PATH, metavar="DIR", default="runs/soak", help="For failed cases.")
@_JOBS
def soak(**options: Any) -> None:
    """Look for collisions and gridlock on random networks."""
    from sumo_intersafe.cli.sweeping import soak

    soak(**options)


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        intersafe(prog_name="intersafe")
    except IntersafeError as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(1)
