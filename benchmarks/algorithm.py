"""Time Algorithm 1 against solving the big-M MILP in each step, and count undecided states."""

import random
from collections import Counter
from dataclasses import replace
from statistics import mean

from timing import timed

from sumo_intersafe.verification import LeastRestrictiveSupervisor, Vehicle, milp, verdict
from sumo_intersafe.verification.examples import PERIOD_S, three_vehicles, twenty_vehicles
from sumo_intersafe.verification.scheduling import Goal
from sumo_intersafe.verification.upper import UpperProblem

STEPS = 180
WAVE_GAP_M = 70


def waves(count: int) -> list[Vehicle]:
    """Copies of the twenty, one behind the other, all bound for the same 48 areas."""
    return [
        replace(vehicle, id=f"{vehicle.id}/{wave}", position=vehicle.position - WAVE_GAP_M * wave)
        for wave in range(count // 20)
        for vehicle in twenty_vehicles()
    ]


def by_milp(vehicles: list[Vehicle]) -> None:
    wanted = [vehicle.advanced(2, PERIOD_S) for vehicle in vehicles]
    milp.solve(UpperProblem(wanted, "max").problem, Goal.FEASIBILITY)


def time_steps(count: int) -> None:
    supervisor, ours, theirs = LeastRestrictiveSupervisor(waves(count)), [], []
    for _ in range(STEPS):
        if count == 20:
            theirs.append(1000 * timed(by_milp, supervisor.vehicles)[0])
        ours.append(1000 * timed(supervisor.step, [2] * count)[0])
    print(f"{count:4} vehicles: mean {mean(ours):.2f} ms, worst {max(ours):.1f} ms", flush=True)
    if theirs:
        print(f"     MILP: mean {mean(theirs):.1f} ms, {mean(theirs) / mean(ours):.1f} times ours")


def settle_undecided(vehicles: list[Vehicle], furthest: float, samples: int) -> None:
    draw, counts = random.Random(1), Counter()
    for _ in range(samples):
        state = [
            replace(
                v, position=draw.uniform(0, furthest), speed=draw.uniform(v.dynamics.min_speed, 10)
            )
            for v in vehicles
        ]
        counts[case := verdict(state)] += 1
        for inside in ("min", "choice") if case == "undecided" else ():
            counts[f"settled by {inside}"] += verdict(state, inside=inside) == "safe"
    print(f"{samples} random states of {len(vehicles)} vehicles: {dict(sorted(counts.items()))}")


if __name__ == "__main__":
    settle_undecided(three_vehicles(), 31, 2000)
    settle_undecided(twenty_vehicles()[:8], 40, 500)
    for size in (20, 40, 100, 200):
        time_steps(size)
