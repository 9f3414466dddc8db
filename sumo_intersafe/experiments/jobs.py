"""Pack each run of a plan with all its input, so that it can run on any machine."""

import hashlib
import json
import os
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from sumo_intersafe.bundled import own_or_bundled
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.counts.flows import Counts, read_counts
from sumo_intersafe.experiments.demand import USUAL_SPLIT, split_evenly
from sumo_intersafe.experiments.plans import BASELINES, Plan, Point, identifying, shares_of
from sumo_intersafe.experiments.turns import Turn, find_turns, sole_junction
from sumo_intersafe.geometry.footways import Footways
from sumo_intersafe.geometry.network import Network, read_network
from sumo_intersafe.policies.loading import own_policy
from sumo_intersafe.reading import with_includes
from sumo_intersafe.simulation.running.scenario import INPUT_OPTIONS, Scenario

_WALK_M = 30.0
_USUAL_SECONDS = 900.0
_OUTPUT = re.compile(r"output$|^output-|-dump$|\.file$|^(message-|error-)?log$|^save-|^gui-")


@dataclass(frozen=True)
class Inputs:
    files: dict[str, bytes]
    """By their paths, relative to one folder."""
    options: dict[str, str]
    flows: dict[Turn, float]
    junction: str | None
    """The one that baselines rebuild."""
    counts: Counts | None = None
    sidewalks: tuple[tuple[str, float], ...] = ()
    """The edges on which people may start or end, each with a place near the junction."""

    @cached_property
    def digest(self) -> str:
        files = {name: hashlib.sha256(data).hexdigest() for name, data in self.files.items()}
        flows = [(turn[:5], flow) for turn, flow in self.flows.items()]
        return json.dumps([files, self.options, flows, self.junction])


@dataclass(frozen=True)
class Job:
    id: str
    """A hash of all that the result depends on."""
    point: Point
    inputs: Inputs
    timeout: float
    code: dict[str, bytes] = field(default_factory=dict)
    """The source of the user's own policy, by its paths."""


def _code_of(policy: str, folder: Path) -> dict[str, bytes]:
    """A policy's module or package that lies beside the plan travels with its runs.

    Any other must be installed wherever they run.
    """
    if ":" not in policy:
        return {}
    own_policy(policy, folder)
    top = policy.partition(":")[0].partition(".")[0]
    paths = sorted([*folder.glob(f"{top}.py"), *folder.glob(f"{top}/**/*.py")])
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _scenario_files(scenario: Scenario) -> tuple[dict[str, bytes], dict[str, str]]:
    scenario.check()
    paths = with_includes([path for name in INPUT_OPTIONS for path in scenario.files(name)])
    root = os.path.commonpath([path.parent for path in paths])
    names = {path: path.relative_to(root).as_posix() for path in paths}
    options = {name: value for name, value in scenario.options.items() if not _OUTPUT.search(name)}
    for name in sorted(options.keys() & INPUT_OPTIONS):
        options[name] = ",".join(names[path] for path in scenario.files(name))
    return {name: path.read_bytes() for path, name in names.items()}, options


def _junction(network: Network, point: Point, needed: bool) -> str | None:
    if point["junction"]:
        return network.junction(point["junction"]).id
    if (sole := sole_junction(network)) is None and needed:
        raise IntersafeError(
            f"{network.files[0]}: baselines need one junction; name it in the plan"
        )
    return sole


def _sidewalks(network: Network, junction: str | None) -> tuple[tuple[str, float], ...]:
    if not (junction and network.junction(junction).crossings):
        return ()
    areas = Footways(network, {network.junction(junction)}).areas.values()
    edges = {edge: network.edges[edge][0].length for area in areas for edge in area.sidewalks}
    return tuple(
        (
            edge,
            max(length - _WALK_M, 0.0)
            if network.ends[edge].id == junction
            else min(_WALK_M, length),
        )
        for edge, length in edges.items()
    )


def _inputs(point: Point, plan: Plan, has_baselines: bool) -> Inputs:
    def located(key: str, suffix: str) -> Path:
        return own_or_bundled(Path(point[key].replace("\\", "/")), suffix, plan.path.parent)

    if point["scenario"]:
        scenario = Scenario(located("scenario", ".sumocfg"))
        files, options = _scenario_files(scenario)
        network = read_network(*scenario.files("net-file"))
        network.select(plan.crash_record)
        return Inputs(files, options, {}, _junction(network, point, has_baselines))
    network = read_network(located("network", ".net.xml"))
    network.select(plan.crash_record)
    junction = _junction(network, point, has_baselines)
    turns = find_turns(network, junction)
    counts = None
    if point["counts"]:
        counts = read_counts(located("counts", ".csv"), turns, junction, network, plan.hints)
        flows = counts.flows
    else:
        split = shares_of(point["turn_split"]) if point["turn_split"] else USUAL_SPLIT
        flows = split_evenly(turns, split)
    files = {"plan.net.xml": network.files[0].read_bytes()}
    return Inputs(
        files, {"net-file": "plan.net.xml"}, flows, junction, counts, _sidewalks(network, junction)
    )


def _completed(point: Point, inputs: Inputs) -> Point:
    """Fill in what the plan leaves to its counts, or to defaults."""
    given: Point = {"seconds": _USUAL_SECONDS, "scale": 1.0 if point["scenario"] else None}
    if counts := inputs.counts:
        total = sum(counts.flows.values())
        given |= {"volume": round(total, 6), "seconds": counts.seconds or _USUAL_SECONDS}
        given["fleet"] = (
            " ".join(f"{k}={flow / total:.6g}" for k, flow in counts.fleet.items()) or None
        )
        if len(set(counts.profile)) > 1:
            given["peak"] = " ".join(f"{flow / total:.4g}" for flow in counts.profile)
    if point["pedestrians"] and not inputs.sidewalks:
        raise IntersafeError(
            "pedestrians need a junction with crossings, as in the network crosswalks"
        )
    return point | {key: value for key, value in given.items() if not point[key]}


def jobs_of(plan: Plan) -> list[Job]:
    """Read and check all input, so that a mistake is named before anything runs."""
    has_baselines = any(point["policy"] in BASELINES for point in plan.points)
    shared: dict[tuple[str, ...], Inputs] = {}
    jobs, codes = [], dict[str, dict[str, bytes]]()
    for point in plan.points:
        key = tuple(point[name] for name in ("network", "scenario", "counts", "turn_split"))
        try:
            inputs = shared[key] = shared.get(key) or _inputs(point, plan, has_baselines)
            point = _completed(point, inputs)
            if point["policy"] not in codes:
                codes[point["policy"]] = _code_of(point["policy"], plan.path.parent)
        except IntersafeError as error:
            raise IntersafeError(f"{plan.path}: {error}") from None
        code, settings = codes[point["policy"]], json.dumps(identifying(point)) + inputs.digest
        digest = hashlib.sha256(b"".join([settings.encode(), *code.values()])).hexdigest()
        jobs.append(Job(digest[:12], point, inputs, plan.timeout, code))
    return jobs
