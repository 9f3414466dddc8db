"""Run random cases, and judge each by SUMO's collision check, body overlap, audit and gridlock."""

import shutil
import tempfile
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from sumo_intersafe.analysis.runs import Run, load_run
from sumo_intersafe.errors import AuditError, IntersafeError
from sumo_intersafe.experiments.executors import process_pool
from sumo_intersafe.experiments.random_cases import make_case
from sumo_intersafe.reading import read_text
from sumo_intersafe.recording.collisions import STRIKE_MPS
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.running.runner import run_scenario
from sumo_intersafe.simulation.running.scenario import Scenario
from sumo_intersafe.writing import writing

_AUDIT_EVERY_S = 10.0
_AFTERMATH_S = 3.0
_AHEAD = 30
"""Findings come in order, and one case can take as long as this many others."""


class Finding(NamedTuple):
    seed: int
    crossings: int
    fault: bool
    remarks: list[str]


def _stuck(run: Run) -> int:
    return int(((run.trips.teleports > 0) | (run.trips.status != "arrived")).sum())


def _inserted_into(run: Run, crash: Any, step: float) -> bool:
    """Tell an overlap that is there from a vehicle's first moment, before anyone could act."""
    departs = run.trips.set_index("vehicle").depart.reindex([crash.vehicle_a, crash.vehicle_b])
    return not crash.person and bool((crash.time - departs < 1.5 * step).any())


def _follows_an_override(run: Run, crash: Any) -> bool:
    """The open road is left to SUMO, unless one of the two has just had a command."""
    ours = run.overrides
    lately = (crash.time - ours.time).between(0, ours.duration + _AFTERMATH_S)
    return bool(ours.vehicle[lately].isin([crash.vehicle_a, crash.vehicle_b]).any())


def _contacts(run: Run, step: float) -> tuple[list[str], list[str]]:
    """Return those that are faults, and those that are not."""
    faults, notes = [], []
    unequipped = 0
    for crash in run.collisions.itertuples():
        what = f"{crash.vehicle_a} and {crash.vehicle_b} at {crash.time:g} s"
        if crash.person and crash.speed_a <= STRIKE_MPS:
            notes.append(f"a person walked into a standing vehicle: {what}")
        elif _inserted_into(run, crash, step):
            notes.append(f"SUMO inserted one vehicle on top of another: {what}")
        elif not (crash.equipped_a and (crash.equipped_b or crash.person)):
            unequipped += 1
        elif isinstance(crash.junction, str):
            faults.append(f"COLLISION of {what}, junction {crash.junction} ({crash.seen_by})")
        elif _follows_an_override(run, crash):
            faults.append(f"COLLISION of {what}, away from junctions but after an override")
        else:
            notes.append(f"a collision away from junctions: {what}")
    return faults, notes + [f"collisions with unequipped vehicles: {unequipped}"] * bool(unequipped)


def _try_out(
    scenario: Scenario, settings: Settings, folder: Path
) -> tuple[int, list[str], list[str]]:
    """Return the number of crossings, the faults and other remarks."""
    breaches = []
    try:
        run_scenario(scenario, settings, folder / "run")
    except AuditError as error:
        breaches.append(f"AUDIT: {error}")
    except IntersafeError as error:
        return 0, [f"ERROR: {error}"], []
    run = load_run(folder / "run")
    faults, notes = _contacts(run, scenario.step())
    if run.complete and (stuck := _stuck(run)):
        run_scenario(scenario, replace(settings, policy="observe"), folder / "plain")
        if plain := _stuck(load_run(folder / "plain")):
            notes.append(f"{stuck} vehicles got stuck, and {plain} do in plain SUMO")
        else:
            faults.append(f"GRIDLOCK of {stuck} vehicles")
    return run.summary["crossings"], breaches + faults, notes


def judge(seed: int, policy: str, out: Path) -> Finding:
    """Keep a faulty case in a folder under `out`."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        scenario, settings, features = make_case(seed, folder)
        settings = replace(settings, policy=policy, audit=scenario.step() / _AUDIT_EVERY_S)
        crossings, faults, notes = _try_out(scenario, settings, folder)
        if faults:
            with writing(out):
                shutil.copytree(folder, out / f"{policy}-{seed}", dirs_exist_ok=True)
            faults.append(" ".join(features))
    return Finding(seed, crossings, bool(faults), faults + notes)


def judge_afresh(seed: int, policy: str, out: Path) -> Finding:
    """Use a new process: what libsumo has run before changes a run, and SUMO itself may crash."""
    with process_pool(1, warm=True) as pool:
        try:
            return pool.submit(judge, seed, policy, out).result()
        except BrokenProcessPool:
            return Finding(seed, 0, True, ["ERROR: the simulation's process died"])


def read_seeds(path: Path) -> list[int]:
    """Read numbers with white space between them. A `#` starts a comment."""
    words = [word for line in read_text(path).splitlines() for word in line.split("#")[0].split()]
    for word in words:
        if not (word.isdecimal() and int(word) < 2**31):
            raise IntersafeError(f"{path}: {word!r} is not a seed")
    if not words:
        raise IntersafeError(f"{path}: lists no seed")
    return list(map(int, words))


def soak_cases(
    seeds: Iterable[int], policy: str, out: Path, processes: int
) -> Generator[Finding, None, None]:
    """Yield the finding of each seed. There may be no end to them."""
    pool = ThreadPoolExecutor(processes)
    try:
        futures = (pool.submit(judge_afresh, seed, policy, out) for seed in seeds)
        waiting = deque(islice(futures, _AHEAD * processes))
        while waiting:
            yield waiting.popleft().result()
            waiting.extend(islice(futures, 1))
    finally:
        pool.shutdown(cancel_futures=True)
