"""Drive a test's cases one after another on a crossroads, each timed to collide."""

import math
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sumo_intersafe.analysis.runs import Run, load_run
from sumo_intersafe.bundled import bundled_scenarios
from sumo_intersafe.compiled import Array
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.ncap.cases import PEDESTRIAN, TYPES, Case, Test, cases_of
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.running.launch import launched
from sumo_intersafe.simulation.running.scenario import Scenario, write_config
from sumo_intersafe.simulation.running.session import Recording, Session
from sumo_intersafe.simulation.running.supervisor import link_to
from sumo_intersafe.writing import element, write_xml

STEP_S = 0.1
_HEEDLESS_MODE = 0b100110
"""It keeps to its limits of acceleration and braking, and reacts to nothing."""
_RUN_UP_S = 10.0
_CASE_S = 200.0
_PAST_M = 30.0
_KMH = 3.6


class _Start(NamedTuple):
    name: str
    type: str
    route: str
    speed: float


def _starts(case: Case, number: int) -> tuple[_Start, _Start]:
    test = case.test
    return (
        _Start(f"ego{number}", "ego", test.ego_route, case.ego_speed / _KMH),
        _Start(f"target{number}", test.target, test.target_route, case.target_speed / _KMH),
    )


def _add(api: Any, one: _Start) -> None:
    """Start a road user so far from the junction that it gets there after the run-up."""
    edges, distance = one.route.split(), one.speed * _RUN_UP_S
    length = api.lane.getLength(f"{edges[0]}_0")
    if one.type == PEDESTRIAN:
        places = [length - distance if edge.endswith("C") else distance for edge in edges]
        api.person.add(one.name, edges[0], places[0], typeID=PEDESTRIAN)
        api.person.appendWalkingStage(one.name, edges, places[1], speed=one.speed)
        return
    api.route.add(one.name, edges)
    api.vehicle.add(
        one.name, one.name, one.type, departPos=str(length - distance), departSpeed=str(one.speed),
        arrivalPos=str(_PAST_M),
    )  # fmt: skip
    api.vehicle.setSpeedMode(one.name, _HEEDLESS_MODE)
    api.vehicle.setSpeed(one.name, one.speed)


def _alone(api: Any, one: _Start) -> Array:
    """Return the middle of a road user in each step, on empty roads."""
    domain, places = api.person if one.type == PEDESTRIAN else api.vehicle, []
    _add(api, one)
    api.simulationStep()
    while one.name in domain.getIDList():
        angle, half = math.radians(domain.getAngle(one.name)), domain.getLength(one.name) / 2
        x, y = domain.getPosition(one.name)
        places.append((x - half * math.sin(angle), y - half * math.cos(angle)))
        api.simulationStep()
    return np.array(places)


def _head_start(api: Any, ego: _Start, target: _Start) -> int:
    """Return by how many steps the ego must start first, for their middles to meet."""
    own, other = (_alone(api, one._replace(name=f"trial {one.name}")) for one in (ego, target))
    apart = np.linalg.norm(own[:, np.newaxis] - other, axis=2)
    return int(np.subtract(*np.unravel_index(apart.argmin(), apart.shape)))


def _scenario(folder: Path) -> Scenario:
    exact = {"sigma": 0, "speedDev": 0, "speedFactor": 4}  # so that no speed limit binds
    types = [
        element("vType", id=name, maxSpeed=20, desiredMaxSpeed=20, **exact, **own)
        for name, own in TYPES.items()
    ]
    types.append(element("vType", id=PEDESTRIAN, vClass=PEDESTRIAN, speedDev=0))
    write_xml(folder / "types.xml", "routes", types)
    network = bundled_scenarios()["crosswalks"].with_suffix(".net.xml")
    options = {
        "net-file": str(network),
        "route-files": "types.xml",
        "pedestrian.striping.dawdling": "0",
    }
    return Scenario(write_config(folder / "ncap.sumocfg", options), step_length=STEP_S, seed=1)


def _outcome(run: Run, case: Case, ego: str) -> dict[str, Any]:
    met, crashes = (
        table[(table.vehicle_a == ego) | (table.vehicle_b == ego)]
        for table in (run.encounters, run.collisions)
    )
    names = ego, ego.replace("ego", "target")
    overrides, trips = (t[t.vehicle.isin(names)] for t in (run.overrides, run.trips))
    return {
        "test": case.test.name, "ego_speed": case.ego_speed, "target_speed": case.target_speed,
        "outcome": "avoided" if crashes.empty else "collision",
        "least_gap": met.distance.min() if crashes.empty else 0.0,
        "peak_braking": trips.hardest_braking.max(), "peak_jerk": max([0.0, *overrides.peak_jerk]),
    }  # fmt: skip


def drive(test: Test, settings: Settings, both_equipped: bool) -> pd.DataFrame:
    """Return a row for each case."""
    cases = cases_of(test)
    pairs = [_starts(case, number) for number, case in enumerate(cases)]
    equipped = frozenset(one.name for pair in pairs for one in pair[: 1 + both_equipped])
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with launched(_scenario(folder), folder / "sumo.log") as api:
            leads = [_head_start(api, *pair) for pair in pairs]
            recording = Recording(folder / "run", False, {})
            session = Session(link_to(api), replace(settings, equipped=equipped), None, recording)
            try:
                for pair, lead in zip(pairs, leads, strict=True):
                    _drive_case(api, pair if lead >= 0 else pair[::-1], abs(lead))
            finally:
                session.close(complete=True)
        run = load_run(folder / "run")
    return pd.DataFrame(
        _outcome(run, c, pair[0].name) for c, pair in zip(cases, pairs, strict=True)
    )


def _drive_case(api: Any, pair: tuple[_Start, ...], lead: int) -> None:
    end = api.simulation.getTime() + _CASE_S + lead * STEP_S
    _add(api, pair[0])
    for _ in range(lead):
        api.simulationStep()
    _add(api, pair[1])
    while api.simulation.getMinExpectedNumber():
        if api.simulation.getTime() > end:
            raise IntersafeError(
                f"{pair[0].name} and {pair[1].name} never got through the junction"
            )
        api.simulationStep()
