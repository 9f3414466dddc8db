"""Time any scenario plain, supervised, and supervised and recorded."""

import argparse
from pathlib import Path
from typing import Any, NamedTuple

import libsumo
import traci
from timing import in_turns

import sumo_intersafe
from sumo_intersafe.bundled import own_or_bundled
from sumo_intersafe.settings import drawn
from sumo_intersafe.simulation.running.programs import program
from sumo_intersafe.simulation.running.runner import RECKLESS_MODE
from sumo_intersafe.simulation.running.scenario import Scenario

SUBSCRIBED = [
    getattr(traci.constants, f"VAR_{name}") for name in ("LANE_ID", "LANEPOSITION", "SPEED")
]
TURNS = 30


class Variant(NamedTuple):
    name: str
    args: argparse.Namespace

    @property
    def api(self) -> Any:
        return traci if self.args.socket else libsumo

    def start(self, folder: Path) -> None:
        args = self.args
        scenario = Scenario(own_or_bundled(args.config, ".sumocfg"), step_length=args.step, seed=1)
        self.api.start([program("sumo"), *scenario.arguments(), "-W", "--scale", str(args.scale)])
        if self.name != "plain":
            out = folder if self.name == "recorded" else None
            sumo_intersafe.attach(self.api, policy=args.policy, out=out)

    def turn(self) -> float:
        api, args = self.api, self.args
        for _ in range(steps := round(args.seconds / args.step / TURNS)):
            api.simulationStep()
            for name in api.simulation.getDepartedIDList():
                if drawn(args.reckless, 1, name):
                    api.vehicle.setSpeedMode(name, RECKLESS_MODE)
                if args.socket and self.name == "plain":
                    api.vehicle.subscribe(name, SUBSCRIBED)
        return steps

    def finish(self, folder: Path) -> Any:
        self.api.close()
        return (
            self.name == "recorded" and sumo_intersafe.load_run(folder).steps.decision_time * 1000
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config", type=Path)
    for name, default in ("seconds", 900), ("step", 0.1), ("reckless", 0.1), ("scale", 1):
        parser.add_argument(f"--{name}", type=float, default=default)
    parser.add_argument("--policy", default="supervisor")
    parser.add_argument("--socket", action="store_true", help="plain then only subscribes")
    args, names = parser.parse_args(), ("plain", "supervised", "recorded")
    timings = in_turns([Variant(name, args) for name in names], TURNS)
    for name, timing in zip(names, timings, strict=True):
        print(f"{name:10} {timing.seconds:7.2f} s {timing.seconds / timings[0].seconds:5.2f} x")
    decisions = timings[-1].result
    print(f"decision: 99 % in {decisions.quantile(0.99):.2f} ms, worst {decisions.max():.1f} ms")


if __name__ == "__main__":
    main()
