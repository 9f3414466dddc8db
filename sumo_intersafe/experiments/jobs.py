"""Pack each run of a plan with all its input, so that it can run on any machine."""

import hashlib
import json
import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from sumo_intersafe.bundled import own_or_bundled
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.counts import read_counts
from sumo_intersafe.experiments.demand import USUAL_SPLIT, split_evenly
from sumo_intersafe.experiments.plans import BASELINES, Plan, Point, shares_of
from sumo_intersafe.experiments.turns import Turn, find_turns
from sumo_intersafe.geometry.network import Network, read_network
from sumo_intersafe.reading import scan_xml
from sumo_intersafe.simulation.running.scenario import INPUT_OPTIONS, Scenario

_OUTPUT = re.compile(r"output$|^output-|-dump$|\.file$|^(message-|error-)?log$|^save-|^gui-")


@dataclass(frozen=True)
class Inputs:
    files: dict[str, bytes]
    """By their paths, relative to one folder."""
    options: dict[str, str]
    flows: dict[Turn, float]
    junction: str | None
    """The one that baselines rebuild."""

    @cached_property
    def digest(self) -> str:
        files = {name: hashlib.sha256(data).hexdigest() for name, data in self.files.items()}
        return json.dumps([files, self.options, list(self.flows.items()), self.junction])


@dataclass(frozen=True)
class Job:
    id: str
    """A hash of all that the result depends on."""
    point: Point
    inputs: Inputs
    timeout: float


def _with_includes(paths: list[Path]) -> list[Path]:
    found = list(dict.fromkeys(paths))
    for path in found:

        def note(tag: str, values: dict[str, str], folder: Path = path.parent) -> None:
            if (
                tag == "include"
                and (new := Path(os.path.normpath(folder / values["href"]))) not in found
            ):
                found.append(new)

        scan_xml(path, note)
    return found


def _scenario_files(scenario: Scenario) -> tuple[dict[str, bytes], dict[str, str]]:
    scenario.check()
    paths = _with_includes([path for name in INPUT_OPTIONS for path in scenario.files(name)])
    root = os.path.commonpath([path.parent for path in paths])
    names = {path: path.relative_to(root).as_posix() for path in paths}
    options = {name: value for name, value in scenario.options.items() if not _OUTPUT.search(name)}
    for name in sorted(options.keys() & INPUT_OPTIONS):
        options[name] = ",".join(names[path] for path in scenario.files(name))
    return {name: path.read_bytes() for path, name in names.items()}, options


def _junction(network: Network, point: Point, needed: bool) -> str | None:
    if point["junction"]:
        return network.junction(point["junction"]).id
    candidates = network.select(None)
    if needed and len(candidates) != 1:
        raise IntersafeError(
            f"{network.files[0]}: baselines need one junction; name it in the plan"
        )
    return candidates.pop().id if len(candidates) == 1 else None


def _inputs(point: Point, base: Path, has_baselines: bool) -> Inputs:
    def located(key: str, suffix: str) -> Path:
        return own_or_bundled(Path(point[key].replace("\\", "/")), suffix, base)

    if point["scenario"]:
        scenario = Scenario(located("scenario", ".sumocfg"))
        files, options = _scenario_files(scenario)
        network = read_network(*scenario.files("net-file"))
        return Inputs(files, options, {}, _junction(network, point, has_baselines))
    network = read_network(located("network", ".net.xml"))
    junction = _junction(network, point, has_baselines)
    turns = find_turns(network, junction)
    if point["counts"]:
        flows = read_counts(located("counts", ".csv"), turns)
    else:
        split = shares_of(point["turn_split"]) if point["turn_split"] else USUAL_SPLIT
        flows = split_evenly(turns, split)
    files = {"plan.net.xml": network.files[0].read_bytes()}
    return Inputs(files, {"net-file": "plan.net.xml"}, flows, junction)


def jobs_of(plan: Plan) -> list[Job]:
    """Read and check all input, so that a mistake is named before anything runs."""
    has_baselines = any(point["policy"] in BASELINES for point in plan.points)
    shared: dict[tuple[str, ...], Inputs] = {}
    jobs = []
    for point in plan.points:
        key = tuple(point[name] for name in ("network", "scenario", "counts", "turn_split"))
        if key not in shared:
            try:
                shared[key] = _inputs(point, plan.path.parent, has_baselines)
            except IntersafeError as error:
                raise IntersafeError(f"{plan.path}: {error}") from None
        inputs = shared[key]
        if point["counts"] and not point["volume"]:
            point = point | {"volume": round(sum(inputs.flows.values()), 6)}
        if point["scenario"] and not point["scale"]:
            point = point | {"scale": 1.0}
        digest = hashlib.sha256((json.dumps(point) + inputs.digest).encode()).hexdigest()
        jobs.append(Job(digest[:12], point, inputs, plan.timeout))
    return jobs
