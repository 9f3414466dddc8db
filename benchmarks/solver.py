"""Compare the supervisor with and without OR-Tools on the crossroads, with all drivers reckless.

With a budget of 0 every call times out, so only the stored certificate and quick repairs are left.
"""

import argparse
import tempfile
from pathlib import Path
from statistics import mean

from sumo_intersafe.bundled import bundled_scenarios
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.running.runner import run_scenario
from sumo_intersafe.simulation.running.scenario import Scenario

OWN_VOLUME = 2400


def delay(config: Path, scale: float, budget: float, seed: int) -> float:
    scenario = Scenario(config, 1.0, 600, 0.1, seed, extra=("--scale", str(scale)))
    with tempfile.TemporaryDirectory() as folder:
        summary = run_scenario(scenario, Settings(solver_budget=budget), Path(folder))
    assert summary["collisions"] == 0
    return summary["mean_delay"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[11, 12, 13])
    seeds, config = parser.parse_args().seeds, bundled_scenarios()["crossroads"]
    for volume in 3600, 4800:
        on, off = (
            mean(delay(config, volume / OWN_VOLUME, budget, seed) for seed in seeds)
            for budget in (Settings.solver_budget, 0.0)
        )
        print(f"{volume} veh/h: {on:.1f} s with the solver, {off:.1f} s without", flush=True)
