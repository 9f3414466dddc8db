"""Time any scenario with and without the supervisor.

    python benchmarks/overhead.py CONFIG [--seconds 900] [--reckless 0.1] [--socket]

Each variant has its own process. They take short turns, so that a machine whose speed varies slows
them all alike.
"""

import argparse
import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import libsumo
import traci

import sumo_intersafe
from sumo_intersafe.settings import drawn
from sumo_intersafe.simulation.running.programs import program
from sumo_intersafe.simulation.running.runner import RECKLESS_MODE
from sumo_intersafe.simulation.running.scenario import Scenario

SUBSCRIBED = [
    traci.constants.VAR_LANE_ID,
    traci.constants.VAR_LANEPOSITION,
    traci.constants.VAR_SPEED,
]
STEP_S = 0.1
TURN_STEPS = 200


def start(args: argparse.Namespace, variant: str, out: Path) -> None:
    api = traci if args.socket else libsumo
    scenario = Scenario(args.config, step_length=STEP_S, seed=1)
    api.start([program("sumo"), *scenario.arguments(), "--no-warnings", "--scale", str(args.scale)])
    if variant != "plain":
        sumo_intersafe.attach(api, out=out if variant == "recorded" else None)


def take_turn(args: argparse.Namespace, variant: str, steps: int) -> float:
    api, started = traci if args.socket else libsumo, time.perf_counter()
    for _ in range(steps):
        api.simulationStep()
        for name in api.simulation.getDepartedIDList():
            if drawn(args.reckless, 1, name):
                api.vehicle.setSpeedMode(name, RECKLESS_MODE)
            if args.socket and variant == "plain":
                api.vehicle.subscribe(name, SUBSCRIBED)
    return time.perf_counter() - started


def finish(args: argparse.Namespace) -> None:
    (traci if args.socket else libsumo).close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config", type=Path)
    parser.add_argument("--seconds", type=float, default=900)
    parser.add_argument("--reckless", type=float, default=0.1)
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("--socket", action="store_true", help="plain then only subscribes")
    args = parser.parse_args()
    times = dict.fromkeys(("plain", "supervised", "recorded"), 0.0)
    steps, context = round(args.seconds / STEP_S), multiprocessing.get_context("spawn")
    with ExitStack() as stack:
        out = Path(stack.enter_context(tempfile.TemporaryDirectory()), "run")
        workers = {name: stack.enter_context(ProcessPoolExecutor(1, context)) for name in times}
        for variant, worker in workers.items():
            worker.submit(start, args, variant, out).result()
        for done in range(0, steps, TURN_STEPS):
            for variant, worker in workers.items():
                turn = worker.submit(take_turn, args, variant, min(TURN_STEPS, steps - done))
                times[variant] += turn.result()
        for worker in workers.values():
            worker.submit(finish, args).result()
        decisions = sumo_intersafe.load_run(out).steps.decision_time * 1000
    for variant, seconds in times.items():
        print(f"{variant:10} {seconds:7.2f} s {seconds / times['plain']:5.2f} x")
    print(f"decision: 99 % in {decisions.quantile(0.99):.2f} ms, worst {decisions.max():.1f} ms")


if __name__ == "__main__":
    main()
