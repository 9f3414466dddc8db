"""`intersafe verify` and `intersafe paper`."""

import json
import math
from pathlib import Path

import click

from sumo_intersafe.cli.display import print_table
from sumo_intersafe.settings import check_number
from sumo_intersafe.verification.bounds import verify
from sumo_intersafe.verification.state_file import read_state
from sumo_intersafe.verification.vehicles import in_bad_set

_MEANINGS = {
    "safe": "an input exists that avoids every collision",
    "undecided": "the bounds do not settle it",
    "unsafe": "no input avoids a collision",
}


def verify_state(
    state: Path, as_json: bool, gantt: Path | None, inside: str, solver: str, budget: float
) -> None:
    budget = check_number("budget", budget, 0)
    result = verify(read_state(state), inside=inside, solver=solver, budget=budget)
    if gantt:
        from sumo_intersafe.analysis import figures, paper_figures  # matplotlib is slow to import

        figures.save(paper_figures.gantt(result), gantt)
    if as_json:
        answer = vars(result) | {"schedule": [slot._asdict() for slot in result.schedule]}
        click.echo(json.dumps(answer | ({"upper": None} if math.isinf(result.upper) else {})))
        return
    click.echo(f"{result.verdict}: {_MEANINGS[result.verdict]}")
    click.echo(f"lower bound {result.lower:.4f} s, upper bound {result.upper:.4f} s")
    if not result.exact:
        click.echo("The solver ran out of time; a larger --budget may tighten the bounds.")
    click.echo()
    print_table(["vehicle", "area", "enter (s)", "leave (s)"], result.schedule)


def paper(out: Path) -> None:
    from sumo_intersafe.analysis import figures, paper_figures
    from sumo_intersafe.verification.examples import (
        THREE_INPUTS,
        drive,
        three_vehicles,
        twenty_vehicles,
    )

    cases = {
        "three vehicles": (three_vehicles(), THREE_INPUTS),
        "twenty vehicles (reconstruction)": (twenty_vehicles(), (2.0,) * 20),
    }
    free = [drive(*case, supervised=False) for case in cases.values()]
    held = [drive(*case, supervised=True) for case in cases.values()]
    rows = [
        (name, *(sum(in_bad_set(m.vehicles) for m in run) for run in (plain, supervised)),
         sum(m.overridden for m in supervised), len(supervised) - 1)
        for name, plain, supervised in zip(cases, free, held, strict=True)
    ]  # fmt: skip
    print_table(["steps", "in the bad set, plain", "supervised", "overridden", "in all"], rows)
    times, results = [m.time for m in free[0]], [verify(m.vehicles) for m in free[0]]
    figures.save(paper_figures.bounds_over_time(times, results), out / "bounds.png")
    figures.save(paper_figures.trajectory_and_bad_sets(held[0]), out / "bad_sets.png")
    figures.save(paper_figures.crossing_of_first(held[1]), out / "vehicle_1.png")
    click.echo(f"\nThe figures are in {out}: bounds.png, bad_sets.png and vehicle_1.png.")
