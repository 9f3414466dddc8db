"""Cost per vehicle step and peak memory, against the number of junctions and the duration.

Each case has its own process, and they take turns.
"""

import random
import resource
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import libsumo
import numpy as np

import sumo_intersafe
from sumo_intersafe.geometry.network import Network, read_network
from sumo_intersafe.simulation.running.programs import call

WARM_UP_S = 100
TRIPS_PER_JUNCTION_S = 0.03
TURNS = 20


class Case(NamedTuple):
    variant: str
    x: int
    y: int
    seconds: int


CASES = [
    *(
        Case(variant, *size, 400)
        for variant in ("plain", "supervised", "recorded")
        for size in ((4, 4), (16, 10))
    ),
    Case("recorded", 4, 4, 4000),
    Case("recorded", 4, 4, 36000),
    Case("recorded", 50, 50, 0),
]


def random_trips(network: Network, junctions: int, seconds: float) -> Iterator[str]:
    """Random walks of five edges, so that each junction sees the same traffic on any grid."""
    draw, edges, now = random.Random(1), sorted(network.ends), 0.0
    while (now := now + draw.expovariate(TRIPS_PER_JUNCTION_S * junctions)) < seconds:
        route = [draw.choice(edges)]
        for _ in range(4):
            route.append(draw.choice(network.edges[route[-1]][0].outgoing).exit.edge)
        yield f'<vehicle id="{now}" depart="{now:.1f}"><route edges="{" ".join(route)}"/></vehicle>'


def start(case: Case, folder: Path) -> float:
    """Return the seconds that attaching took."""
    net, routes, junctions = folder / "grid.net.xml", folder / "grid.rou.xml", case.x * case.y
    grid = ["--grid", "--grid.x-number", case.x, "--grid.y-number", case.y, "--grid.length", 150]
    call("netgenerate", *grid, "--no-turnarounds", "-o", net, about=net)
    end = WARM_UP_S + case.seconds
    trips = random_trips(read_network(net), junctions, end) if case.seconds else ()
    routes.write_text(f"<routes>{''.join(trips)}</routes>")
    libsumo.start(["sumo", "-n", str(net), "-r", str(routes), "--step-length", "0.1", "-W"])
    started = time.perf_counter()
    if case.variant != "plain":
        sumo_intersafe.attach(libsumo, out=folder / "run" if case.variant == "recorded" else None)
    attached = time.perf_counter() - started
    libsumo.simulationStep(WARM_UP_S if case.seconds else 1)
    return attached


def take_turn(case: Case) -> tuple[float, int]:
    """Return the seconds taken and the vehicle steps."""
    seconds, count = 0.0, 0
    for _ in range(case.seconds * 10 // TURNS):
        started = time.perf_counter()
        libsumo.simulationStep()
        seconds += time.perf_counter() - started
        count += libsumo.vehicle.getIDCount()
    return seconds, count


def finish() -> float:
    """Return the peak memory in MB."""
    libsumo.close()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    with ExitStack() as stack:
        workers, attached, totals = {}, {}, {case: np.zeros(2) for case in CASES}
        for case in CASES:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            workers[case] = stack.enter_context(ProcessPoolExecutor(1, get_context("spawn")))
            attached[case] = workers[case].submit(start, case, folder).result()
        for _ in range(TURNS):
            for case, worker in workers.items():
                totals[case] += worker.submit(take_turn, case).result()
        print("variant    junctions seconds attach s us/vehicle step peak MB")
        for case, (seconds, count) in totals.items():
            cost, memory = seconds / max(count, 1) * 1e6, workers[case].submit(finish).result()
            size = f"{case.variant:10} {case.x * case.y:9} {case.seconds:7}"
            print(f"{size} {attached[case]:8.1f} {cost:15.1f} {memory:7.0f}")


if __name__ == "__main__":
    main()
