"""Small scenes in real SUMO."""

import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import libsumo

import sumo_intersafe
from sumo_intersafe.simulation.running.programs import call, program

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
RECKLESS = 39


def net_of(name):
    return ROOT / "networks" / name / f"{name}.net.xml"


def config_of(name):
    return ROOT / "networks" / name / f"{name}.sumocfg"


CROSSROADS = net_of("crossroads")


def rebuilt(folder, *options, junction="priority", base="crossroads"):
    """Build a bundled network from its sources, with another junction type or more options."""
    source, nodes, net = net_of(base).parent / base, folder / "n.nod.xml", folder / "n.net.xml"
    nodes.write_text(
        source.with_suffix(".nod.xml").read_text().replace('priority"', f'{junction}"')
    )
    call(
        "netconvert",
        "-n",
        nodes,
        "-e",
        source.with_suffix(".edg.xml"),
        "-o",
        net,
        *options,
        about=net,
    )
    return net


def arguments(net=CROSSROADS, *options, step=0.1):
    return [
        "-n", str(net), "--step-length", str(step), "--no-step-log", "--no-warnings",
        "--collision.check-junctions", "--collision.action", "warn",
        "--collision.mingap-factor", "0", "--default.speeddev", "0", *map(str, options),
    ]  # fmt: skip


@contextmanager
def simulation(api=libsumo, net=CROSSROADS, *options, step=0.1):
    api.start([program("sumo"), *arguments(net, *options, step=step)])
    try:
        api.vehicletype.setImperfection("DEFAULT_VEHTYPE", 0)
        yield api
    finally:
        api.close()


def add(api, name, route, position, speed="max", lane=0, mode=RECKLESS, kind="DEFAULT_VEHTYPE"):
    api.route.add(f"route of {name}", route.split())
    api.vehicle.add(
        name, f"route of {name}", kind, departLane=str(lane), departPos=str(position),
        departSpeed=str(speed),
    )  # fmt: skip
    api.vehicle.setSpeedMode(name, mode)


def add_crossing_pair(api, lead=0.0, names="ab", position=150):
    """With no lead, the two reach the same spot at the same moment."""
    add(api, names[0], "WC CE", position + 9.6)
    add(api, names[1], "SC CN", position + lead)


@dataclass
class Trace:
    """What SUMO itself reported."""

    speeds: list = field(default_factory=list)
    crashes: set = field(default_factory=set)
    overrides: list = field(default_factory=list)
    arrived: int = 0
    teleports: int = 0
    impossible: int = 0
    hardest: float = 0.0

    def of(self, name):
        return [speeds[name] for speeds in self.speeds if name in speeds]


def drive(api, seconds, supervisor=None, each_step=None):
    trace, step, vehicle = Trace(), api.simulation.getDeltaT(), api.vehicle
    for _ in range(round(seconds / step)):
        if each_step:
            each_step()
        api.simulationStep()
        before = trace.speeds[-1] if trace.speeds else {}
        now = {name: vehicle.getSpeed(name) for name in vehicle.getIDList()}
        for name in now.keys() & before.keys():
            change = (now[name] - before[name]) / step
            trace.hardest = max(trace.hardest, -change)
            if abs(change) > 0.5:
                limits = -vehicle.getEmergencyDecel(name) - 0.01, vehicle.getAccel(name) + 0.01
                trace.impossible += not limits[0] <= change <= limits[1]
        trace.speeds.append(now)
        trace.crashes |= {frozenset((c.collider, c.victim)) for c in api.simulation.getCollisions()}
        trace.arrived += api.simulation.getArrivedNumber()
        trace.teleports += api.simulation.getStartingTeleportNumber()
        trace.overrides += supervisor.overrides.items() if supervisor else []
    return trace


def play(scene, seconds=15, *options, api=libsumo, net=CROSSROADS, step=0.1, **settings):
    """Set a scene up, attach, and drive. The scene may return a function to call each step."""
    with simulation(api, net, *options, step=step), sumo_intersafe.attach(api, **settings) as guard:
        return drive(api, seconds, guard, scene(api))


def reckless_traffic(api):
    def each_step():
        for name in api.simulation.getDepartedIDList():
            api.vehicle.setSpeedMode(name, RECKLESS)

    return each_step


def note_stops(api, roads, below=0.5):
    """Return a function for each step, which adds to a set the roads on which anyone stands."""
    cars = api.vehicle
    return lambda: roads.update(
        cars.getRoadID(car) for car in cars.getIDList() if cars.getSpeed(car) < below
    )


def write_flows(folder, types="", rate=0.06, end=60, extra=""):
    """Write Poisson flows for all twelve turns of the crossroads."""
    kind = 'type="mix"' if types else ""
    flows = "".join(
        f'<flow id="{a}{b}" from="{a}C" to="C{b}" period="exp({rate})" end="{end}" {kind} '
        'departLane="best" departSpeed="max"/>'
        for a in "NESW" for b in "NESW" if a != b
    )  # fmt: skip
    mix = f'<vTypeDistribution id="mix">{types}</vTypeDistribution>' if types else ""
    (folder / "flows.rou.xml").write_text(f"<routes>{mix}{flows}{extra}</routes>")
    return folder / "flows.rou.xml"


COMMAND = [sys.executable, "-m", "sumo_intersafe"]


def intersafe(*words, fails=False, **options):
    """Run the command line as a user would. Return its output, or its error if it `fails`."""
    done = subprocess.run([*COMMAND, *map(str, words)], capture_output=True, text=True, **options)
    assert "Traceback" not in done.stderr, done.stderr
    assert bool(done.returncode) == fails, done.stdout + done.stderr
    return done.stderr if fails else done.stdout


def built(folder, nodes, edges, *options):
    """Build a network from nodes as `id: (x, y[, type])` and edges as `id: attributes`.

    An edge's id is the ids of its two nodes.
    """
    node_file, edge_file, net = (folder / f"b.{part}.xml" for part in ("nod", "edg", "net"))
    kinds = {name: f'type="{node[2]}"' if node[2:] else "" for name, node in nodes.items()}
    points = (f'<node id="{n}" x="{p[0]}" y="{p[1]}" {kinds[n]}/>' for n, p in nodes.items())
    roads = (f'<edge id="{e}" from="{e[0]}" to="{e[1]}" {more}/>' for e, more in edges.items())
    node_file.write_text(f"<nodes>{''.join(points)}</nodes>")
    edge_file.write_text(f"<edges>{''.join(roads)}</edges>")
    plain = "--no-turnarounds", "--offset.disable-normalization"
    call("netconvert", "-n", node_file, "-e", edge_file, "-o", net, *plain, *options, about=net)
    return net


def routes_file(folder, text):
    (folder / "own.rou.xml").write_text(f"<routes>{text}</routes>")
    return folder / "own.rou.xml"


def crossroads_with_people(folder, junction):
    """Return a network with crossings, and routes for people and for drivers on any lane."""
    net = rebuilt(folder, "--sidewalks.guess", "--crossings.guess", junction=junction)
    walkers = "".join(
        f'<personFlow id="{a}" end="80" period="exp(0.08)" departPos="215">'
        f'<walk from="{a}C" to="C{b}" arrivalPos="20"/></personFlow>'
        for a, b in ("SN", "WE", "NE", "ES")
    )
    routes = write_flows(folder, rate=0.04, extra=walkers)
    routes.write_text(routes.read_text().replace('departLane="best"', 'departLane="random"'))
    return net, routes
