"""Cost per vehicle step and peak memory, against the number of junctions and the duration."""

import argparse
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import libsumo
from timing import in_turns, peak_mb

import sumo_intersafe
from sumo_intersafe.geometry.network import Network, read_network
from sumo_intersafe.simulation.running.programs import call

WARM_UP_S = 100
TRIPS_PER_JUNCTION_S = 0.03
TURNS = 20


def random_trips(network: Network, junctions: float, seconds: float) -> Iterator[str]:
    """Random walks of five edges, so that each junction sees the same traffic on any grid."""
    draw, edges, now = random.Random(1), sorted(network.ends), 0.0
    while (now := now + draw.expovariate(TRIPS_PER_JUNCTION_S * junctions)) < seconds:
        route = [draw.choice(edges)]
        for _ in range(4):
            route.append(draw.choice(network.edges[route[-1]][0].outgoing).exit.edge)
        yield f'<vehicle id="{now}" depart="{now:.1f}"><route edges="{" ".join(route)}"/></vehicle>'


class Grid(NamedTuple):
    variant: str
    x: int
    y: int
    seconds: int
    step: float = 0.1
    load: float = 1.0

    def start(self, folder: Path) -> None:
        net, routes = folder / "grid.net.xml", folder / "grid.rou.xml"
        size = ["--grid.x-number", self.x, "--grid.y-number", self.y, "--grid.length", 150]
        call("netgenerate", "--grid", *size, "--no-turnarounds", "-o", net, about=net)
        trips = random_trips(
            read_network(net), self.x * self.y * self.load, WARM_UP_S + self.seconds
        )
        routes.write_text(f"<routes>{''.join(trips)}</routes>")
        libsumo.start(
            ["sumo", "-n", str(net), "-r", str(routes), "--step-length", str(self.step), "-W"]
        )
        if self.variant != "plain":
            out = None if self.variant == "supervised" else folder / "run"
            sumo_intersafe.attach(libsumo, out=out, trajectories=self.variant == "trajectories")
        libsumo.simulationStep(WARM_UP_S)

    def turn(self) -> float:
        count = 0
        for _ in range(self.seconds * 10 // TURNS):
            libsumo.simulationStep()
            count += libsumo.vehicle.getIDCount()
        return count

    def finish(self, _: Path) -> None:
        libsumo.close()


SIZES = [
    Grid(v, *size, 400) for v in ("plain", "supervised", "recorded") for size in ((4, 4), (16, 10))
]
DURATIONS = [Grid("trajectories", 4, 4, seconds) for seconds in (3600, 36000)]


def memory(seconds: int) -> None:
    """Print the peak memory as it grows, on 900 junctions with about 3,000 vehicles."""
    with tempfile.TemporaryDirectory() as folder:
        Grid("supervised", 30, 30, seconds, step=1.0, load=1.45).start(Path(folder))
        print("seconds vehicles peak MB")
        for time in range(300, seconds + 1, 300):
            libsumo.simulationStep(time)
            print(f"{time:7} {libsumo.vehicle.getIDCount():8} {peak_mb():7.0f}", flush=True)
        libsumo.close()


def costs(grids: list[Grid]) -> None:
    print("variant      junctions seconds us/vehicle step peak MB")
    for grid, timing in zip(grids, in_turns(grids, TURNS), strict=True):
        size, cost = f"{grid.x * grid.y:9} {grid.seconds:7}", timing.seconds / timing.work * 1e6
        print(f"{grid.variant:12} {size} {cost:15.1f} {timing.peak_mb:7.0f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--long", action="store_true", help="vary the duration, not the size")
    parser.add_argument("--memory", type=int, metavar="SECONDS", help="follow a large grid")
    args = parser.parse_args()
    memory(args.memory) if args.memory else costs(DURATIONS if args.long else SIZES)
