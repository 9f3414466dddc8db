"""Time whole commands: the first run on a machine, and `measure` against the recorded run."""

import argparse
import os
import resource
import tempfile
from pathlib import Path

from timing import command, peak_mb

from sumo_intersafe.simulation.running.programs import call


def first_run(folder: Path) -> None:
    fresh = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    words = "run", "crossroads", "--seconds", 300, "--out"
    first, second = (command(*words, folder / name, env=fresh) for name in "ab")
    print(f"first {first:.1f} s, second {second:.1f} s: {first / second:.1f} x")


def measuring(folder: Path, config: Path) -> None:
    fcd = folder / "fcd.xml"
    call("sumo", "-c", config, "--step-length", 0.1, "--fcd-output", fcd, about=config)
    measured = command("measure", fcd, config, "--out", folder / "a")
    peak = peak_mb(resource.RUSAGE_CHILDREN)
    recorded = command("run", config, "--step-length", 0.1, "--out", folder / "b")
    size = fcd.stat().st_size / 1e6
    print(f"{size:.0f} MB measured in {measured:.1f} s and {peak:.0f} MB; run in {recorded:.1f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "config", type=Path, nargs="?", help="measure this; else time the first run"
    )
    config = parser.parse_args().config
    with tempfile.TemporaryDirectory() as scratch:
        measuring(Path(scratch), config) if config else first_run(Path(scratch))
