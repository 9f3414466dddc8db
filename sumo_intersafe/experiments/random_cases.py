"""Random networks, fleets and settings, each made from one seed."""

import random
import xml.etree.ElementTree as ET
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from sumo_intersafe.experiments.fleets import VEHICLE_TYPES
from sumo_intersafe.experiments.random_roads import (
    TRACK,
    add_rare_roads,
    make_irregular,
    roads_overlap,
    speed_signs,
)
from sumo_intersafe.geometry.network import Network, read_network
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.running.programs import call
from sumo_intersafe.simulation.running.scenario import Scenario, write_config
from sumo_intersafe.writing import element, write_xml

DEMAND_S = 240.0
_DRAIN_S = 660.0
_RARE_FROM_SEED = 100_000
"""Lower seeds draw no rare roads, signs or ambulances, so that each keeps its case for good."""
FIRST_SEED = 500_000
"""Likewise, lower seeds draw no mixed fleets or irregular junctions."""
RADIO_FROM_SEED = 600_000
"""From here on, a quarter of the cases have an imperfect radio."""
_FROM_THE_CORNER_M = 8.0
"""One who set off nearer to a junction would appear too late for a vehicle to stop."""
_JUNCTION_TYPES = (
    "priority", "priority", "traffic_light", "traffic_light", "right_before_left", "allway_stop",
    "priority_stop", "unregulated", "traffic_light_right_on_red",
)  # fmt: skip
_CARELESS = {
    "jmIgnoreFoeProb": 0.8, "jmIgnoreFoeSpeed": 50, "jmIgnoreJunctionFoeProb": 0.8,
    "jmDriveAfterRedTime": 3, "impatience": 1,
}  # fmt: skip


class Case(NamedTuple):
    scenario: Scenario
    settings: Settings
    features: list[str]


def _network_options(draw: random.Random) -> list[str]:
    shape = draw.choice([
        ["--grid", f"--grid.number={draw.randint(2, 3)}", "--grid.attach-length=90",
         f"--grid.x-length={draw.choice([25, 60, 120])}",
         f"--grid.y-length={draw.randint(50, 120)}",
         f"--perturb-x={draw.choice([0, 4])}", f"--perturb-y={draw.choice([0, 12])}"],
        ["--spider", f"--spider.arm-number={draw.randint(3, 6)}", "--spider.circle-number=1",
         f"--spider.space-radius={draw.randint(50, 110)}", "--spider.attach-length=90"],
        ["--rand", f"--rand.iterations={draw.randint(8, 18)}", "--rand.max-distance=160",
         f"--rand.min-distance={draw.choice([40, 80])}",
         f"--rand.min-angle={draw.choice([30, 50])}"],
    ])  # fmt: skip
    extras = {
        "--lefthand": 0.25, "--no-turnarounds": 0.5, "--random-lanenumber": 0.3,
        "--random-priority": 0.5, "--turn-lanes=1": 0.15,
        "--sidewalks.guess --crossings.guess": 0.2,
    }  # fmt: skip
    return [
        *shape, f"--default.lanenumber={draw.choice([1, 1, 2, 2, 3])}",
        f"--default.speed={draw.choice([8.33, 13.89, 13.89, 19.44])}",
        f"--default-junction-type={draw.choice(_JUNCTION_TYPES)}",
        *(word for extra, p in extras.items() if draw.random() < p for word in extra.split()),
    ]  # fmt: skip


def _vehicle_types(draw: random.Random, step: float, features: list[str]) -> list[ET.Element]:
    names = ["car"] * 6 + [name for name in VEHICLE_TYPES if name != "car" and draw.random() < 0.3]
    # SUMO's IDM and ACC are not free of rear-end crashes at long steps, junction or not.
    models = ["Krauss", *draw.sample(["IDM", "ACC"], draw.randint(0, 2) if step <= 0.2 else 0)]
    shared: dict[str, float] = dict(_CARELESS) if draw.random() < 0.25 else {}
    if step <= 0.25 and draw.random() < 0.15:
        shared["actionStepLength"] = round(step * draw.randint(2, 4), 3)
    features += [*dict.fromkeys(names), *models, *(k for k in shared if k[:2] != "jm")]
    return [
        element("vType", id=f"{name}{number}", carFollowModel=draw.choice(models), **shared,
                **VEHICLE_TYPES[name])
        for number, name in enumerate(names)
    ]  # fmt: skip


def _roads(network: Network) -> list[str]:
    return [edge for edge in network.ends if edge not in TRACK]


def _starts(network: Network) -> list[str]:
    """SUMO would insert a vehicle on a two-way lane head-on to another, which nothing can undo."""
    lanes = (network.edges[edge][0] for edge in _roads(network))
    return [lane.edge for lane in lanes if lane.length > 40 and not lane.two_way]


def _random_walk(draw: random.Random, network: Network, start: str) -> list[str]:
    edges = [start]
    for _ in range(draw.randint(2, 7)):
        moves = [
            move
            for lane in network.edges[edges[-1]]
            for move in lane.outgoing
            if move.exit.edge not in (*edges, *TRACK)
            and (move.direction not in "tT" or draw.random() < 0.1)
        ]
        if moves:
            edges.append(draw.choice(moves).exit.edge)
    return edges


def _vehicles(
    draw: random.Random, network: Network, types: list[ET.Element], features: list[str]
) -> list[ET.Element]:
    lengths = {edge: network.edges[edge][0].length for edge in _roads(network)}
    starts = _starts(network) or list(lengths)
    at_speed, stops = draw.random() < 0.3, draw.random() < 0.3
    features += ["inserted at speed"] * at_speed + ["stops"] * stops
    rate = draw.uniform(0.008, 0.025) * len(lengths)
    vehicles, time = list[ET.Element](), 0.0
    while (time := time + draw.expovariate(rate)) < DEMAND_S:
        edges = _random_walk(draw, network, draw.choice(starts))
        kind = draw.choice(types)
        # SUMO would insert an ACC car at full speed right behind one that crawls.
        speed = "max" if at_speed and kind.get("carFollowModel") != "ACC" else 0
        vehicle = element(
            "vehicle", id=len(vehicles), depart=f"{time:.2f}", type=kind.get("id"),
            departLane=draw.choice(["best", "random"]), departSpeed=speed,
        )  # fmt: skip
        vehicle.append(element("route", edges=" ".join(edges)))
        if stops and draw.random() < 0.1 and lengths[edge := draw.choice(edges[1:] or edges)] > 60:
            stop = {"edge": edge, "endPos": round(draw.uniform(30, lengths[edge] - 25))}
            if edge != edges[0]:
                parking = draw.random() < 0.5
                vehicle.append(element("stop", duration=8, parking=parking, **stop))
        vehicles.append(vehicle)
    return vehicles


def _rare_vehicles(
    draw: random.Random, network: Network, types: list[ET.Element], features: list[str]
) -> list[ET.Element]:
    """Return trains and ambulances, and add their types."""
    trips = [("train", list(TRACK))] * 3 * (TRACK[0] in network.ends)
    types.append(element("vType", id="train", vClass="rail", length=35, maxSpeed=12))
    if draw.random() < 0.15:
        features.append("ambulances")
        types.append(element("vType", id="ambulance", vClass="emergency", speedFactor=1.3))
        types[-1].append(element("param", key="has.bluelight.device", value="true"))
        trips += [("ambulance", _random_walk(draw, network, edge)) for edge in _starts(network)[:3]]
    vehicles = []
    for number, (kind, edges) in enumerate(trips):
        depart = f"{draw.uniform(0, DEMAND_S):.2f}"
        start = {"depart": depart, "departLane": "best", "departSpeed": 0}
        vehicles.append(element("vehicle", id=f"{kind}{number}", type=kind, **start))
        vehicles[-1].append(element("route", edges=" ".join(edges)))
    return vehicles


def _walkers(draw: random.Random, network: Network) -> list[ET.Element]:
    if not any(junction.crossings for junction in network.junctions.values()):
        return []
    people = []
    for number in range(30):
        depart, (start, end) = draw.uniform(0, 200), draw.sample(sorted(_roads(network)), 2)
        if (middle := network.edges[start][0].length / 2) > _FROM_THE_CORNER_M:
            place = {"depart": f"{depart:.2f}", "departPos": f"{middle:.1f}"}
            people.append(element("person", id=f"p{number}", **place))
            people[-1].append(element("walk", **{"from": start, "to": end}))
    return people


def make_case(seed: int, folder: Path) -> Case:
    """Write the scenario of a seed into a folder."""
    draw, net = random.Random(seed), folder / "case.net.xml"
    while True:
        features = _network_options(draw)
        call("netgenerate", *features, "--seed", seed, "-o", net, about=net)
        if not roads_overlap(network := read_network(net)):
            break
    rare = random.Random(f"rare/{seed}") if seed >= _RARE_FROM_SEED else None
    if rare:
        features += add_rare_roads(rare, net)
    town = random.Random(f"town/{seed}") if seed >= FIRST_SEED else None
    equipped = town.choice([0.25, 0.5, 0.75, *[1.0] * 6]) if town else 1.0
    if town and town.random() < 1 / 3 and make_irregular(town, net):
        features.append("irregular junctions")
    network = read_network(net)
    step = draw.choice([0.05, 0.1, 0.1, 0.1, 0.2, 0.25, 0.5, 1.0])
    types = _vehicle_types(draw, step, features)
    demand = _vehicles(draw, network, types, features) + _walkers(draw, network)
    demand += _rare_vehicles(rare, network, types, features) if rare else []
    demand.sort(key=lambda trip: float(trip.attrib["depart"]))
    write_xml(folder / "case.rou.xml", "routes", [*types, *demand])
    chances = {
        ("step-method.ballistic", "true"): 0.4,
        draw.choice([("lateral-resolution", "0.8"), ("lanechange.duration", "2")]): 0.2,
        ("device.rerouting.probability", "0.3"): 0.15,
    }
    options = dict(option for option, chance in chances.items() if draw.random() < chance)
    features += options
    options |= {"device.rerouting.period": "15", "ignore-route-errors": "true"}
    options |= {"step-length": str(step), "seed": str(seed), "end": str(DEMAND_S + _DRAIN_S)}
    options |= {"net-file": net.name, "route-files": "case.rou.xml"}
    if rare and rare.random() < 0.15:
        write_xml(folder / "case.add.xml", "additional", speed_signs(rare, network, DEMAND_S))
        options["additional-files"] = "case.add.xml"
        features.append("speed signs")
    config = write_config(folder / "case.sumocfg", options)
    noise = draw.random() < 0.15
    settings = Settings(
        equipped=equipped, position_noise=0.5 * noise, speed_noise=0.3 * noise, seed=seed
    )
    reckless = draw.choice([0.0, 0.1, 0.5, 1.0])
    features += [f"step {step}", f"reckless {reckless}", f"equipped {equipped}", *["noise"] * noise]
    radio = random.Random(f"radio/{seed}")
    if seed >= RADIO_FROM_SEED and radio.random() < 0.25:
        latency, loss, burst = map(radio.choice, ([0.1, 0.1, 0.3, 0.5], [0, 0.1, 0.3], [0, 0, 0.5]))
        settings = replace(settings, latency=latency, packet_loss=loss, loss_burst=burst)
        features += [f"latency {latency}", f"packet loss {loss}", f"loss burst {burst}"]
    return Case(Scenario(config, reckless), settings, features)
