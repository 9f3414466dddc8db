"""From a count file to hourly flows on a junction's turns, with their profile and fleet."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from sumo_intersafe.errors import IntersafeError, suggestion
from sumo_intersafe.experiments.counts.cells import csv_readings, sheets
from sumo_intersafe.experiments.counts.entries import Entry, Interval
from sumo_intersafe.experiments.counts.layouts import Table
from sumo_intersafe.experiments.counts.relations import read_relations
from sumo_intersafe.experiments.counts.words import Place
from sumo_intersafe.experiments.turns import Turn
from sumo_intersafe.reading import starts_with

_DAY_S = 86400.0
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


def _ways(entry: Entry, turns: Sequence[Turn]) -> list[Turn]:
    headings, target = {turn.approach: turn.heading for turn in turns}, entry.target
    approach = _edge(entry.origin, headings, False)
    if approach is None and (entry.number or entry.origin.angle is None):
        raise IntersafeError(
            f"{entry.origin.text!r} is not an approach. {suggestion(entry.origin.text, headings)}"
        )
    own = [turn for turn in turns if turn.approach == approach]
    if isinstance(target, str):
        ways = [turn for turn in own if turn.direction == target]
    else:
        exit_edge = _edge(target, {turn.exit: turn.exit_heading for turn in turns}, True)
        ways, target = [turn for turn in own if turn.exit == exit_edge], target.text
    if entry.number and not ways:
        raise IntersafeError(f"no way leads from {entry.origin.text!r} to {target!r}")
    return ways


def _lengths(entries: list[Entry], notes: list[str]) -> dict[Interval, float]:
    """Return the seconds of each interval, in the order of time."""
    intervals = list(dict.fromkeys(entry.interval for entry in entries))
    if len({(one.start is None, one.end is None) for one in intervals}) > 1:
        raise IntersafeError("some lines have a time and some have none")
    days = list(dict.fromkeys(one.date for one in intervals))
    timed = sorted(
        (days.index(one.date), one.end or 0.0 if one.start is None else one.start, one)
        for one in intervals
    )
    steps = [b[1] - a[1] for a, b in pairwise(timed) if a[0] == b[0]]
    unit = next((entry.seconds for entry in entries if entry.seconds), None)
    usual = min(steps, default=unit or (3600.0 if intervals[0][1:] == (None, None) else 0.0))
    lengths = {
        one: usual
        if one.start is None or one.end is None
        else one.end - one.start + _DAY_S * (one.end < one.start)
        for *_, one in timed
    }
    if min(lengths.values()) <= 0:
        raise IntersafeError("the length of its interval is unknown; give a start and an end")
    for (day, time, one), (next_day, next_time, _) in pairwise(timed):
        if day == next_day and (gap := next_time - time - lengths[one]) < 0:
            raise IntersafeError(
                f"the intervals at {time // 3600:02.0f}:{time % 3600 // 60:02.0f} overlap"
            )
        if day != next_day or gap > 0:
            notes.append("The time between its counted intervals was left out.")
    return lengths


def _add_up(entries: list[Entry], turns: Sequence[Turn], notes: list[str]) -> Counts:
    if not any(entry.number for entry in entries):
        raise IntersafeError("counts no vehicle")
    lengths, seen = _lengths(entries, notes), set()
    total = sum(lengths.values())
    flows, fleet = defaultdict[Turn, float](float), defaultdict[str, float](float)
    rates = dict.fromkeys(lengths, 0.0)
    for entry in entries:
        rate = entry.number * 3600 / (entry.seconds or lengths[entry.interval])
        try:
            for way in (ways := _ways(entry, turns)):
                if (key := (way, entry.kind, entry.interval)) in seen:
                    raise IntersafeError(f"{way.approach!r} to {way.exit!r} is given twice")
                seen.add(key)
                flows[way] += rate * lengths[entry.interval] / total / len(ways)
        except IntersafeError as error:
            raise IntersafeError(
                f"line {entry.line}: {error}" if entry.line else str(error)
            ) from None
        rates[entry.interval] += rate
        fleet[entry.kind] += rate * lengths[entry.interval] / total
    if "" in fleet and len(fleet) > 1:
        raise IntersafeError("some lines have a class and some have none")
    part = max(math.gcd(*map(round, lengths.values())), total / _MAX_PARTS)
    profile = [rates[one] for one, length in lengths.items() for _ in range(round(length / part))]
    timed = next(iter(lengths))[1:] != (None, None)
    return Counts(
        {turn: flows[turn] for turn in turns if flows[turn]}, total if timed else None, profile,
        {kind: flow for kind, flow in fleet.items() if kind and flow}, list(dict.fromkeys(notes)),
    )  # fmt: skip


def _tables(path: Path, edges: frozenset[str], start: str) -> dict[str, Table]:
    if start.startswith("PK"):
        return {name: Table(lines, edges) for name, lines in sheets(path).items()}
    tables = (Table(lines, edges) for lines in csv_readings(path))
    return {"": max(tables, key=lambda table: len(table.columns))}


def read_counts(path: Path, turns: Sequence[Turn], junction: str | None = None) -> Counts:
    edges, start = frozenset(e for turn in turns for e in turn[:2]), starts_with(path)
    entries = read_relations(path) if start.startswith("<") else None
    tables = _tables(path, edges, start) if entries is None else {}
    counted, notes = [name for name, table in tables.items() if table.columns], list[str]()
    try:
        if len(counted) > 1:
            raise IntersafeError(f"has counts on several sheets ({', '.join(counted)}); keep one")
        if entries is None and not counted:
            raise IntersafeError(
                "found no header; it needs one like "
                "from, to, count or approach, left, through, right"
            )
        if entries is None:
            entries = list(tables[counted[0]].entries(junction))
            notes += tables[counted[0]].notes
            notes += [
                f"The sheet {name!r} was left out: it has no header."
                for name in tables
                if name not in counted
            ]
        return _add_up(entries, turns, notes)
    except IntersafeError as error:
        raise IntersafeError(f"{path}: {error}") from None
