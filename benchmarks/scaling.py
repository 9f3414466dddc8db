"""Cost per vehicle step and peak memory, against the number of junctions and the duration."""

import random
import resource
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import libsumo

import sumo_intersafe
from sumo_intersafe.geometry.network import Network, read_network
from sumo_intersafe.simulation.programs import call

WARM_UP_S = 100
TRIPS_PER_JUNCTION_S = 0.03
CASES = [(4, 4, 400), (16, 10, 400), (4, 4, 4000), (4, 4, 36000), (50, 50, 0)]


def random_trips(network: Network, junctions: int, seconds: float) -> Iterator[str]:
    """Random walks of five edges, so that each junction sees the same traffic on any grid."""
    draw, edges, now = random.Random(1), sorted(network.ends), 0.0
    while (now := now + draw.expovariate(TRIPS_PER_JUNCTION_S * junctions)) < seconds:
        route = [draw.choice(edges)]
        for _ in range(4):
            route.append(draw.choice(network.edges[route[-1]][0].outgoing).exit.edge)
        yield f'<vehicle id="{now}" depart="{now:.1f}"><route edges="{" ".join(route)}"/></vehicle>'


def measure(columns: int, rows: int, seconds: float) -> str:
    with tempfile.TemporaryDirectory() as folder:
        net, routes = Path(folder, "grid.net.xml"), Path(folder, "grid.rou.xml")
        grid = ["--grid", "--grid.x-number", columns, "--grid.y-number", rows, "--grid.length", 150]
        call("netgenerate", *grid, "--no-turnarounds", "-o", net, about=net)
        trips = (
            random_trips(read_network(net), columns * rows, WARM_UP_S + seconds) if seconds else ()
        )
        routes.write_text(f"<routes>{''.join(trips)}</routes>")
        libsumo.start(["sumo", "-n", str(net), "-r", str(routes), "--step-length", "0.1", "-W"])
        started = time.perf_counter()
        with sumo_intersafe.attach(libsumo, out=Path(folder, "run")):
            attached, count = time.perf_counter() - started, 0
            libsumo.simulationStep(WARM_UP_S if seconds else 1)
            started = time.perf_counter()
            for _ in range(round(seconds * 10)):
                libsumo.simulationStep()
                count += libsumo.vehicle.getIDCount()
            cost = (time.perf_counter() - started) / max(count, 1) * 1e6 if count else float("nan")
        libsumo.close()
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return f"{columns * rows:9} {seconds:7} {attached:8.1f} {cost:15.1f} {memory:7.0f}"


if __name__ == "__main__":
    print("junctions seconds attach s us/vehicle step peak MB")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for case in CASES:
            print(pool.submit(measure, *case).result(), flush=True)
