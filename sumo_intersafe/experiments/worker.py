"""Do one run of a plan. This is a process of its own, so that a crash or a hang harms no other."""

import os
import pickle
import random
import sys
import threading
from pathlib import Path

from sumo_intersafe.analysis.runs import load_run
from sumo_intersafe.analysis.sweeps import results_after
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.demand import arrival_times, write_demand, write_walks
from sumo_intersafe.experiments.jobs import Job
from sumo_intersafe.experiments.plans import BASELINES, settings_of, shares_of
from sumo_intersafe.simulation.running.programs import call
from sumo_intersafe.simulation.running.runner import run_scenario
from sumo_intersafe.simulation.running.scenario import Scenario, write_config
from sumo_intersafe.thresholds import PRESETS
from sumo_intersafe.writing import element, write_json, write_xml

_NODES = {
    "priority": {"type": "priority"},
    "allway_stop": {"type": "allway_stop"},
    "fixed_time": {"type": "traffic_light", "tlType": "static"},
    "actuated": {"type": "traffic_light", "tlType": "actuated"},
}


def _rebuild(network: str, junction: str | None, baseline: str) -> str:
    """Give the junction another kind of control."""
    nodes, rebuilt = Path("baseline.nod.xml"), f"{baseline}.baseline.net.xml"
    write_xml(nodes, "nodes", [element("node", id=junction, **_NODES[baseline])])
    call("netconvert", "-s", network, "-n", nodes, "-o", rebuilt, about=Path(network))
    return rebuilt


def _scenario(job: Job) -> Scenario:
    point, options = job.point, dict(job.inputs.options)
    for name, data in (job.inputs.files | job.code).items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(data)
    if point["policy"] in BASELINES:
        options["net-file"] = _rebuild(options["net-file"], job.inputs.junction, point["policy"])
    if job.inputs.flows:
        draw, peak = random.Random(point["seed"]), [*map(float, (point["peak"] or "1").split())]
        volume = point["volume"] * (point["scale"] or 1.0)
        times = list(arrival_times(draw, volume, point["warm_up"], point["seconds"], peak))
        options["route-files"], fleet = "plan.rou.xml", shares_of(point["fleet"] or "car=1")
        write_demand(Path(options["route-files"]), times, draw, job.inputs.flows, fleet)
        if point["pedestrians"]:
            draw = random.Random(f"people/{point['seed']}")
            walks = arrival_times(
                draw, point["pedestrians"], point["warm_up"], point["seconds"], peak
            )
            write_walks(Path("people.rou.xml"), walks, draw, job.inputs.sidewalks)
            options["route-files"] += ",people.rou.xml"
    else:
        options["scale"] = str(float(options.get("scale", 1)) * point["scale"])
    name = Path(point["network"] or point["scenario"]).name.partition(".")[0] or "plan"
    return Scenario(
        write_config(Path(f"{name}.sumocfg"), options), point["reckless"],
        point["warm_up"] + point["seconds"], point["step_length"], point["seed"],
    )  # fmt: skip


def _end_with_parent() -> None:
    """Wait, in a thread, for the parent's end of the input pipe to close.

    On Windows, a waiting read blocks all else that touches the same pipe, such as loading a library
    or starting netconvert. So the pipe is first moved out of the standard input's place.
    """
    pipe = os.dup(sys.stdin.fileno())
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())

    def wait() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


def main() -> None:
    """Work in the current folder: read `job.pickle`, and write `run/` and `results.json`."""
    _end_with_parent()
    job: Job = pickle.loads(Path("job.pickle").read_bytes())
    point, out = job.point, Path("run").absolute()
    Path("input").mkdir()
    os.chdir("input")
    try:
        run_scenario(
            _scenario(job), settings_of(point), out, thresholds=PRESETS[point["thresholds"]]
        )
        results = results_after(load_run(out), point["warm_up"], point["seconds"])
        write_json(out.parent / "results.json", results)
    except IntersafeError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
