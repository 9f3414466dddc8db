"""`intersafe ncap`."""

import math
from pathlib import Path
from typing import Any

import click
import pandas as pd

from sumo_intersafe.analysis.figures import save
from sumo_intersafe.analysis.ncap_figure import ncap_figure
from sumo_intersafe.analysis.spreadsheets import write_csv
from sumo_intersafe.cli.display import print_table, progress_bar
from sumo_intersafe.errors import IntersafeError, suggestion
from sumo_intersafe.experiments.ncap.cases import TESTS, Test
from sumo_intersafe.experiments.ncap.driving import drive
from sumo_intersafe.settings import Settings

_NO_RATING = "The cases follow Euro NCAP's speeds. This is a simulation, and no rating."


def _chosen(names: tuple[str, ...]) -> list[Test]:
    def fits(test: Test, name: str) -> bool:
        return name.lower() in (test.name.lower(), test.name.lower().partition("-")[0])

    for name in names:
        if not any(fits(test, name) for test in TESTS):
            hint = suggestion(name, (test.name for test in TESTS))
            raise IntersafeError(f"there is no test {name!r}. {hint}")
    return [test for test in TESTS if not names or any(fits(test, name) for name in names)]


def _cell(row: Any) -> str:
    gap = "far" if math.isnan(row.least_gap) else f"{row.least_gap:.1f} m"
    return f"{'COLLISION' if row.outcome == 'collision' else gap}, {row.peak_braking:.1f}"


def _print_grid(test: Test, rows: pd.DataFrame) -> None:
    click.echo(f"{test.name}: {test.meaning}")
    cells = (
        [str(speed), *map(_cell, own.itertuples())] for speed, own in rows.groupby("ego_speed")
    )
    print_table(["ego \\ target (km/h)", *map(str, test.target_speeds)], cells)
    click.echo()


def ncap(tests: tuple[str, ...], both_equipped: bool, out: Path, **options: Any) -> None:
    settings, chosen, parts = Settings(**options), _chosen(tests), []
    with progress_bar("Driving") as progress:
        for test in chosen:
            parts.append(drive(test, settings, both_equipped))
            progress(len(parts), len(chosen))
    for test, rows in zip(chosen, parts, strict=True):
        _print_grid(test, rows)
    results, who = pd.concat(parts), "both equipped" if both_equipped else "only the ego equipped"
    avoided = (results.outcome == "avoided").sum()
    verdict = f"{settings.policy_name} avoided {avoided} of {len(results)} collisions, with {who}."
    write_csv(results, out / "ncap.csv")
    save(ncap_figure(results, f"{verdict}\n{_NO_RATING}"), out / "ncap.png")
    click.echo("Each cell has the least gap between the bodies, and the peak braking in m/s².")
    click.echo(f"{verdict}\n{_NO_RATING}\nThe grids are drawn in {out / 'ncap.png'}.")
