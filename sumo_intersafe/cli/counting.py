"""`intersafe counts`."""

import json
from pathlib import Path
from typing import Any

import click

from sumo_intersafe.bundled import own_or_bundled
from sumo_intersafe.cli.display import print_table
from sumo_intersafe.experiments.counts.flows import Counts, read_counts
from sumo_intersafe.experiments.counts.hints import Hints
from sumo_intersafe.experiments.turns import find_turns, sole_junction
from sumo_intersafe.geometry.network import read_network

_PARTS_SHOWN = 96


def print_counts(found: Counts) -> None:
    rows = [(t.approach, t.direction, t.exit, flow) for t, flow in found.flows.items()]
    print_table(
        ["from", "turn", "to", "veh/h"], [*rows, ("total", "", "", sum(found.flows.values()))]
    )
    if found.fleet:
        click.echo(
            f"By class, in veh/h: {', '.join(f'{k} {flow:g}' for k, flow in found.fleet.items())}."
        )
    if found.seconds:
        shown = ", ".join(f"{flow:.0f}" for flow in found.profile[:_PARTS_SHOWN])
        more = " ..." * (len(found.profile) > _PARTS_SHOWN)
        minutes, part = found.seconds / 60, found.seconds / 60 / len(found.profile)
        click.echo(f"Over {minutes:g} min, in veh/h for each {part:g} min: {shown}{more}.")
    for note in found.notes:
        click.echo(note)


def _labels(given: tuple[str, ...]) -> dict[str, str]:
    pairs = (text.rpartition("=") for text in given)
    return {text.strip() or meaning: meaning.strip() * bool(text) for text, _, meaning in pairs}


def counts(
    file: Path,
    network: Path,
    junction: str | None,
    as_json: bool,
    labels: tuple[str, ...],
    **said: Any,
) -> None:
    hints = Hints(labels=_labels(labels), **said)
    net = read_network(own_or_bundled(network, ".net.xml"))
    junction = net.junction(junction).id if junction else sole_junction(net)
    found = read_counts(file, find_turns(net, junction), junction, net, hints)
    if not as_json:
        print_counts(found)
        return
    flows = [
        {
            "from": turn.approach,
            "to": turn.exit,
            "turn": turn.direction,
            "veh_per_hour": round(flow, 6),
        }
        for turn, flow in found.flows.items()
    ]
    click.echo(json.dumps(found._asdict() | {"flows": flows}))
