"""Poisson arrivals for a set of turns. They depend on the seed, and not on the policy."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.fleets import VEHICLE_TYPES
from sumo_intersafe.experiments.turns import Turn
from sumo_intersafe.writing import element, write_xml

USUAL_SPLIT = {"left": 0.15, "straight": 0.7, "right": 0.15}


def split_evenly(turns: Sequence[Turn], split: Mapping[str, float]) -> dict[Turn, float]:
    """Give each approach one unit of flow, shared among the turns that it has."""
    ways = Counter((turn.approach, turn.direction) for turn in turns)
    weights = {t: split.get(t.direction, 0.0) / ways[t.approach, t.direction] for t in turns}
    totals: dict[str, float] = {}
    for turn, weight in weights.items():
        totals[turn.approach] = totals.get(turn.approach, 0.0) + weight
    if not any(totals.values()):
        raise IntersafeError("turn_split gives no share to any turn that the network has")
    return {turn: weight / totals[turn.approach] for turn, weight in weights.items() if weight}


def arrival_times(
    draw: random.Random, volume: float, warm_up: float, seconds: float, peak: Sequence[float]
) -> Iterator[float]:
    """`peak` shapes the flow over equal parts of `seconds`, and leaves its mean at `volume`."""
    highest, time = max(peak), 0.0
    rate = volume / 3600 * highest * len(peak) / sum(peak)
    while (time := time + draw.expovariate(rate)) < warm_up + seconds:
        if draw.random() * highest < peak[int(max(time - warm_up, 0) / seconds * len(peak))]:
            yield time


def write_demand(
    path: Path,
    times: Sequence[float],
    draw: random.Random,
    flows: Mapping[Turn, float],
    fleet: Mapping[str, float],
) -> None:
    turns = draw.choices(list(flows), list(flows.values()), k=len(times))
    kinds = draw.choices(list(fleet), list(fleet.values()), k=len(times))
    elements = [element("vType", id=name, **VEHICLE_TYPES[name]) for name in fleet]
    for number, (time, turn, kind) in enumerate(zip(times, turns, kinds, strict=True)):
        way = {"from": turn.origin, "to": turn.exit}
        way |= {"via": turn.approach} if turn.origin != turn.approach else {}
        elements.append(element(
            "trip", id=f"v{number}", type=kind, depart=f"{time:.2f}", departLane="best",
            departSpeed="max", **way,
        ))  # fmt: skip
    write_xml(path, "routes", elements)


def write_walks(
    path: Path, times: Iterable[float], draw: random.Random, sidewalks: Sequence[tuple[str, float]]
) -> None:
    """Have each person walk from one sidewalk at the junction to another."""
    people = []
    for number, time in enumerate(list(times)):
        (start, departs), (end, arrives) = draw.sample(sidewalks, 2)
        people.append(element("person", id=f"p{number}", depart=f"{time:.2f}", departPos=departs))
        people[-1].append(element("walk", **{"from": start, "to": end}, arrivalPos=arrives))
    write_xml(path, "routes", people)
