"""Time any scenario with and without the supervisor.

    python benchmarks/overhead.py CONFIG [--seconds 900] [--reckless 0.1] [--socket]

The variants take turns, and the quickest of the repeats stands for each.
"""

import argparse
import tempfile
import time
from contextlib import nullcontext
from pathlib import Path

import libsumo
import traci

import sumo_intersafe
from sumo_intersafe.settings import drawn
from sumo_intersafe.simulation.programs import program
from sumo_intersafe.simulation.runner import RECKLESS_MODE
from sumo_intersafe.simulation.scenario import Scenario

SUBSCRIBED = [
    traci.constants.VAR_LANE_ID,
    traci.constants.VAR_LANEPOSITION,
    traci.constants.VAR_SPEED,
]


def loop_seconds(args: argparse.Namespace, variant: str, out: Path) -> float:
    api, scenario = (
        traci if args.socket else libsumo,
        Scenario(args.config, step_length=0.1, seed=1),
    )
    api.start([program("sumo"), *scenario.arguments(), "--no-warnings", "--scale", str(args.scale)])
    options = {"out": out, "overwrite": True} if variant == "recorded" else {}
    with nullcontext() if variant == "plain" else sumo_intersafe.attach(api, **options):
        started = time.perf_counter()
        for _ in range(round(args.seconds / 0.1)):
            api.simulationStep()
            for name in api.simulation.getDepartedIDList():
                if drawn(args.reckless, 1, name):
                    api.vehicle.setSpeedMode(name, RECKLESS_MODE)
                if args.socket and variant == "plain":
                    api.vehicle.subscribe(name, SUBSCRIBED)
        seconds = time.perf_counter() - started
    api.close()
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config", type=Path)
    parser.add_argument("--seconds", type=float, default=900)
    parser.add_argument("--reckless", type=float, default=0.1)
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--socket", action="store_true", help="plain then only subscribes")
    args = parser.parse_args()
    times = {"plain": [], "supervised": [], "recorded": []}
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(args.repeats):
            for variant, own in times.items():
                own.append(loop_seconds(args, variant, Path(folder)))
        decisions = sumo_intersafe.load_run(folder).steps.decision_time * 1000
    for variant, own in times.items():
        print(f"{variant:10} {min(own):7.2f} s {min(own) / min(times['plain']):5.2f} x")
    print(f"decision: 99 % in {decisions.quantile(0.99):.2f} ms, worst {decisions.max():.1f} ms")


if __name__ == "__main__":
    main()
