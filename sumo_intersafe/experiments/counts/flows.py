"""From a count file to hourly flows on a junction's turns, with their profile and fleet."""

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sumo_intersafe.errors import IntersafeError, suggestion
from sumo_intersafe.experiments.counts.cells import Line, csv_readings, sheets
from sumo_intersafe.experiments.counts.entries import Entry
from sumo_intersafe.experiments.counts.headers import Header, find_header
from sumo_intersafe.experiments.counts.hints import USE_LABEL, USE_SHEET, Hints
from sumo_intersafe.experiments.counts.layouts import Table
from sumo_intersafe.experiments.counts.periods import Said, lengths_of
from sumo_intersafe.experiments.counts.relations import read_relations
from sumo_intersafe.experiments.counts.words import Place, read_phrase
from sumo_intersafe.experiments.turns import Turn, leads_on, outer_edges
from sumo_intersafe.geometry.network import Network
from sumo_intersafe.reading import starts_with

_MAX_PARTS = 5000


class Counts(NamedTuple):
    flows: dict[Turn, float]
    """The mean over the counted time, in veh/h."""
    seconds: float | None
    """The counted time, if the file has intervals."""
    profile: list[float]
    """The total flow in equal parts of that time, in veh/h."""
    fleet: dict[str, float]
    """Each class's flow in veh/h, if the file has classes."""
    notes: list[str]


def _edge(place: Place, headings: dict[str, float], leaving: bool) -> str | None:
    """`headings` has the direction of travel on each edge."""
    if place.angle is None:
        return place.text if place.text in headings else None
    wanted = place.angle + (0 if place.travel or leaving else 180)
    near = [
        edge
        for edge, heading in headings.items()
        if abs(math.remainder(heading - wanted, 360)) < 45
    ]
    if len(near) > 1:
        raise IntersafeError(f"{place.text!r} fits several edges ({', '.join(near)}); give the id")
    return near[0] if near else None


class _Roads(NamedTuple):
    turns: Sequence[Turn]
    arms: dict[str, str]
    """For the inner edges of an arm, the edge that its turns name."""
    elsewhere: frozenset[str]
    """The network's edges that lead to other junctions."""


def _ways(entry: Entry, roads: _Roads, notes: list[str]) -> list[Turn]:
    """Return the turns that a count is for. If it is rightly for none, add a note."""
    origin, target = entry.origin, entry.target
    origin = origin._replace(text=roads.arms.get(origin.text, origin.text))
    headings = {turn.approach: turn.heading for turn in roads.turns}
    if origin.angle is None and origin.text in roads.elsewhere:
        notes.append(f"Counts from {origin.text!r} were left out: it leads to another junction.")
        return []
    approach = _edge(origin, headings, False)
    if approach is None and (entry.number or origin.angle is None):
        raise IntersafeError(
            f"{origin.text!r} is not an approach. {suggestion(origin.text, headings)}"
        )
    own = [turn for turn in roads.turns if turn.approach == approach]
    if isinstance(target, str):
        ways, turns_round = [turn for turn in own if turn.direction == target], target == "u_turn"
    else:
        target = target._replace(text=roads.arms.get(target.text, target.text))
        exit_edge = _edge(target, {turn.exit: turn.exit_heading for turn in roads.turns}, True)
        ways = [turn for turn in own if turn.exit == exit_edge]
        turns_round, target = (
            origin.angle is not None and origin[1:3] == target[1:3] and not origin.travel,
            target.text,
        )
    if entry.absent and ways and not turns_round:
        raise IntersafeError(f"the count from {origin.text!r} to {target!r} is missing")
    if entry.number and not ways and not turns_round:
        raise IntersafeError(f"no way leads from {origin.text!r} to {target!r}")
    return ways


def _profile(rates: list[float], lengths: list[float]) -> list[float]:
    """Return the flow in equal parts of the time. A long series is averaged."""
    total = sum(lengths)
    parts = min(round(total / max(math.gcd(*map(round, lengths)), 1)), _MAX_PARTS) or 1
    ends, sums = np.cumsum([0, *lengths]), np.cumsum([0, *np.multiply(rates, lengths)])
    means = np.diff(np.interp(np.linspace(0, total, parts + 1), ends, sums)) * parts / total
    return list(map(float, means.round(6)))


def _add_up(entries: list[Entry], roads: _Roads, said: Said, notes: list[str]) -> Counts:
    if not any(entry.number for entry in entries):
        raise IntersafeError("counts no vehicle")
    lengths, seen, u_turns = lengths_of(entries, said, notes), set(), 0.0
    total = sum(lengths.values())
    flows, fleet = defaultdict[Turn, float](float), defaultdict[str, float](float)
    rates = dict.fromkeys(lengths, 0.0)
    for entry in (entry for entry in entries if entry.interval in lengths):
        rate = entry.number * 3600 / (entry.seconds or lengths[entry.interval])
        try:
            for way in (ways := _ways(entry, roads, notes)):
                if (key := (way, entry.kind, entry.interval)) in seen:
                    raise IntersafeError(f"{way.approach!r} to {way.exit!r} is given twice")
                seen.add(key)
                flows[way] += rate * lengths[entry.interval] / total / len(ways)
        except IntersafeError as error:
            raise IntersafeError(f"line {entry.line}: " * bool(entry.line) + str(error)) from None
        if ways:
            rates[entry.interval] += rate
            fleet[entry.kind] += rate * lengths[entry.interval] / total
        elif entry.origin.text not in roads.elsewhere:
            u_turns += entry.number
    if u_turns:
        notes.append(f"{u_turns:g} U-turns were left out: the network has no way for them.")
    if "" in fleet and len(fleet) > 1:
        raise IntersafeError("some lines have a class and some have none")
    if not any(flows.values()):
        raise IntersafeError("counts no vehicle at this junction")
    timed = next(iter(lengths))[1:] != (None, None)
    return Counts(
        {turn: flows[turn] for turn in roads.turns if flows[turn]}, total if timed else None,
        _profile(list(rates.values()), list(lengths.values())),
        {kind: flow for kind, flow in fleet.items() if kind and flow}, list(dict.fromkeys(notes)),
    )  # fmt: skip


def _headers(path: Path, edges: frozenset[str], hints: Hints) -> dict[str, Header | None]:
    """Return the header of each sheet. A text file has one sheet, without a name."""

    def header(lines: list[Line]) -> Header | None:
        return find_header([Line(n, list(map(hints.reworded, cells))) for n, cells in lines], edges)

    if starts_with(path).startswith("PK"):
        return {name: header(lines) for name, lines in sheets(path).items()}
    found = filter(None, map(header, csv_readings(path)))
    return {"": max(found, key=lambda one: len(one.columns), default=None)}


def _chosen(headers: dict[str, Header | None], sheet: str | None, notes: list[str]) -> Header:
    if sheet and sheet not in headers:
        raise IntersafeError(f"has no sheet {sheet!r}. {suggestion(sheet, headers)}")
    counted = {name: one for name, one in headers.items() if one and sheet in (None, name)}
    if len(counted) > 1:
        raise IntersafeError(f"has counts on several sheets ({', '.join(counted)}); {USE_SHEET}")
    if not counted:
        raise IntersafeError(
            "found no header like from, to, count or approach, left, through, right. For each "
            f"other name of an arm or a column, {USE_LABEL}, as in A=north or links=left"
        )
    notes += (f"The sheet {name!r} was left out." for name in headers if name not in counted)
    return counted.popitem()[1]


def read_counts(
    path: Path,
    turns: Sequence[Turn],
    junction: str | None = None,
    network: Network | None = None,
    hints: Hints | None = None,
) -> Counts:
    """With the `network`, a file may name any edge of an arm, and count other junctions too."""
    hints, notes = hints or Hints(), list[str]()
    arms = outer_edges(network, turns) if network and not junction else {}
    others = network.ends.keys() - {turn.approach for turn in turns} if network and junction else ()
    roads = _Roads(
        turns, arms, frozenset(edge for edge in others if network and leads_on(network, edge))
    )
    edges = frozenset(edge for turn in turns for edge in turn[:2]).union(arms)
    edges |= {e for e in (network.ends if network else ()) if read_phrase(e).unknown}
    hints.check_labels(edges)
    is_xml = starts_with(path).startswith("<")
    entries, said = read_relations(path) if is_xml else [], Said(hints.seconds)
    headers = {} if is_xml else _headers(path, edges, hints)
    try:
        if headers:
            table = Table(_chosen(headers, hints.sheet, notes), edges, hints, notes)
            entries, said = list(table.entries(junction)), table.said
        return _add_up(entries, roads, said, notes)
    except IntersafeError as error:
        raise IntersafeError(f"{path}: {error}") from None
