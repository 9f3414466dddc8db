"""Show that a change to `control` alters no decision, or find the first one that it does alter.

    python benchmarks/traces.py record FOLDER     before the change
    python benchmarks/traces.py compare FOLDER    after it

A trace has a line for each step: a checksum of the snapshot's readings, then the decision.
"""

import argparse
import sys
import tempfile
import warnings
import zlib
from dataclasses import replace
from itertools import zip_longest
from multiprocessing import get_context
from pathlib import Path

from sumo_intersafe.bundled import bundled_scenarios
from sumo_intersafe.control.controller import Controller
from sumo_intersafe.control.model.messages import Decision, Snapshot
from sumo_intersafe.experiments.random_cases import make_case
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.running.runner import run_scenario
from sumo_intersafe.simulation.running.scenario import Scenario

SECONDS = 150
BUNDLED = {
    "crossroads": (1.0, Settings()),
    "crosswalks": (0.3, Settings()),
    "corridor": (0.3, Settings(equipped=0.5)),
    "multilane": (0.5, Settings("coordinated", margin=1)),
    "roundabout": (0.5, Settings(position_noise=1, speed_noise=0.5)),
}
"""The share of reckless drivers in each bundled scenario, and the supervisor's settings."""
SOAK_SEEDS = 46, 143, 2492, 230081, 288180
"""Cases with trams, pedestrians, sublanes, a driver on the wrong lane, and an ambulance."""


def _line(snapshot: Snapshot, decision: Decision) -> str:
    readings = zlib.crc32(snapshot.positions.tobytes() + snapshot.speeds.tobytes())
    commands = [tuple(command) for command in decision.commands]
    lanes = decision.locked, [wish.course.slot for wish in decision.sent_over]
    return f"{snapshot.time:g} s {readings:08x} {commands} {decision.not_yielding} {lanes}"


def trace(case: str | int) -> list[str]:
    """Run one case. It needs a process of its own: what libsumo has run before changes a run."""
    lines, decide = [], Controller.decide

    def decide_and_note(controller: Controller, snapshot: Snapshot) -> Decision:
        decision = decide(controller, snapshot)
        lines.append(_line(snapshot, decision))
        return decision

    Controller.decide = decide_and_note
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        if isinstance(case, int):
            scenario, settings, _ = make_case(case, Path(scratch))
        else:
            reckless, settings = BUNDLED[case]
            scenario = Scenario(bundled_scenarios()[case], reckless, seed=1)
        run_scenario(replace(scenario, seconds=SECONDS), settings, Path(scratch, "run"))
    return lines


def first_difference(old: list[str], new: list[str]) -> str | None:
    for before, after in zip_longest(old, new, fillvalue="no such step"):
        if before != after:
            return f"differs\n  before: {before}\n  after:  {after}"
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("task", choices=["record", "compare"])
    parser.add_argument("folder", type=Path)
    args, cases, changed = parser.parse_args(), [*BUNDLED, *SOAK_SEEDS], False
    with get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for case, lines in zip(cases, pool.imap(trace, cases), strict=True):
            path, difference = args.folder / f"{case}.txt", None
            if args.task == "record":
                args.folder.mkdir(parents=True, exist_ok=True)
                path.write_text("\n".join(lines))
            else:
                difference = first_difference(path.read_text().splitlines(), lines)
            print(f"{case}: {len(lines)} steps", difference or "", flush=True)
            changed |= bool(difference)
    sys.exit(changed)


if __name__ == "__main__":
    main()
