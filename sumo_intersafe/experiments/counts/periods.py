"""How long each interval of a count file lasted. The intervals keep the file's order."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.counts.entries import Entry, Interval
from sumo_intersafe.experiments.counts.hints import USE_INTERVAL
from sumo_intersafe.experiments.counts.words import read_phrase, unit_in

_HOUR_S, _DAY_S = 3600.0, 86400.0
_USUAL_S = 300, 600, 900, 1800, 3600


class Said(NamedTuple):
    """What tells the length of an interval, apart from the times in the rows."""

    by_the_user: float | None = None
    heading: str = ""
    """That of the column of times."""
    titles: Sequence[str] = ()


def _clock(interval: Interval) -> float:
    return (interval.end or 0.0) if interval.start is None else interval.start


def _dial(times: Iterable[float | None]) -> float:
    """Return after how long the clock wraps. Times from 1:00 to 12:59 may lack AM and PM."""
    twelve = all(_HOUR_S <= time < 13 * _HOUR_S for time in times if time is not None)
    return _DAY_S / 2 if twelve else _DAY_S


def _span(start: float, end: float) -> float:
    length = end - start if end >= start else (end - start) % _dial((start, end))
    # As in 07:00-07:14.
    return next((usual for usual in _USUAL_S if usual - length in (1, 60)), length)


def _spacing(intervals: list[Interval]) -> float | None:
    """Return the least time between two rows of a day."""
    days, dial = defaultdict[str, list[float]](list), _dial(map(_clock, intervals))
    for one in intervals:
        days[one.date].append(_clock(one))
    groups = [own for own in days.values() if len(own) > 1] or [[*map(_clock, intervals)]]
    steps = (b - a for own in groups for a, b in pairwise([*sorted(own), min(own) + dial]) if b > a)
    return min((step for step in steps if step < dial), default=None)


def _unit_of_titles(titles: Sequence[str], notes: list[str]) -> float | None:
    """Only a title that says nothing but the unit sets it. `AADT: 12400` is a figure of its own."""
    units = {}
    for title in titles:
        seconds, rest = unit_in(title.replace("\t", ": "))
        if seconds and not re.search(r"(^|\s)\s*[:=]\s*\d", rest):
            units[title] = seconds
    if set(units.values()) <= {_HOUR_S}:
        return _HOUR_S if units else None
    title = next(title for title, seconds in units.items() if seconds != _HOUR_S)
    has_peak_hour = any("peak hour" in one.lower() for one in titles)
    if len(set(units.values())) > 1 or has_peak_hour or read_phrase(title).unknown:
        raise IntersafeError(f"the title {title!r} may or may not give the unit; {USE_INTERVAL}")
    notes.append(f"Each count is for {units[title] / 60:g} min, as the title {title!r} says.")
    return units[title]


def _usual_length(
    intervals: list[Interval], unit: float | None, said: Said, notes: list[str]
) -> float:
    """Return the length of intervals that have no start and end of their own."""
    if said.by_the_user:
        return said.by_the_user
    if intervals[0][1:] == (None, None):
        found = unit or _unit_of_titles(said.titles, notes)
        if not found and len(intervals) > 1:
            raise IntersafeError(f"it has several dates, but no times or unit; {USE_INTERVAL}")
        return found or _HOUR_S
    spacing, heading = _spacing(intervals), read_phrase(said.heading)
    is_an_hour = "hour" in said.heading.lower()
    named = heading.seconds or (_HOUR_S if is_an_hour else None)
    if spacing and _HOUR_S % spacing == 0:
        if named and named > spacing and said.heading.lower() != "hour":
            raise IntersafeError(
                f"its rows are {spacing / 60:g} min apart, under the heading {said.heading!r}, so "
                f"they may be rolling totals; {USE_INTERVAL}"
            )
        return min(named or spacing, spacing)
    if found := named or (unit if unit != _HOUR_S else None):
        return found
    if spacing is None and (found := unit or _unit_of_titles(said.titles, notes)):
        return found
    raise IntersafeError(f"the length of its intervals is unknown; {USE_INTERVAL}")


def _check_sequence(lengths: dict[Interval, float], notes: list[str]) -> None:
    in_time = sorted(lengths, key=lambda one: (one.date, _clock(one)))
    for one, after in pairwise(in_time):
        if one.date == after.date and (time := _clock(one)) + lengths[one] > _clock(after):
            raise IntersafeError(
                f"the intervals at {time // 3600:02.0f}:{time % 3600 // 60:02.0f} overlap"
            )
    dial = _dial(map(_clock, lengths))
    if any((_clock(b) - _clock(a) - lengths[a]) % dial for a, b in pairwise(lengths)):
        notes.append("Its intervals were joined in the file's order, without the time between.")


def lengths_of(entries: list[Entry], said: Said, notes: list[str]) -> dict[Interval, float]:
    """Return the seconds of each interval in which something was counted."""
    intervals = list(dict.fromkeys(entry.interval for entry in entries))
    if len({(one.start is None, one.end is None) for one in intervals}) > 1:
        raise IntersafeError("some lines have a time and some have none")
    if None in intervals[0]:
        unit = next((entry.seconds for entry in entries if entry.seconds), None)
        lengths = dict.fromkeys(intervals, _usual_length(intervals, unit, said, notes))
    else:
        lengths = {one: _span(one.start or 0.0, one.end or 0.0) for one in intervals}
        if min(lengths.values()) <= 0:
            raise IntersafeError("an interval ends when it starts")
        if said.by_the_user and set(lengths.values()) != {said.by_the_user}:
            raise IntersafeError("its own starts and ends do not fit the interval that was given")
    counted = {entry.interval for entry in entries if not entry.blank}
    if empty := len(lengths) - len(counted):
        notes.append(f"Intervals whose rows are empty were left out: {empty}.")
    lengths = {one: length for one, length in lengths.items() if one in counted}
    if intervals[0][1:] != (None, None):
        _check_sequence(lengths, notes)
    return lengths
