"""The tables of a run folder: each column's name, type and meaning."""

from collections import namedtuple
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

import pyarrow as pa

FORMAT_VERSION = 3

_TEXT, _REAL, _WHOLE, _FLAG = pa.string(), pa.float64(), pa.int64(), pa.bool_()


class Column(NamedTuple):
    name: str
    type: Any
    meaning: str


def _pair(name: str, kind: Any, meaning: str) -> tuple[Column, Column]:
    return Column(f"{name}_a", kind, meaning), Column(f"{name}_b", kind, meaning)


_PLACE = (Column("x", _REAL, "network coordinate, m"), Column("y", _REAL, "network coordinate, m"))
_EARTH = tuple(
    Column(name, _REAL, "degrees; empty without a projection") for name in ("lon", "lat")
)
_POSE = (
    Column("time", _REAL, "s"),
    *_PLACE,
    Column("heading", _REAL, "anticlockwise from east, rad; x and y are the body's centre"),
    Column("length", _REAL, "m"),
    Column("width", _REAL, "m"),
    Column("speed", _REAL, "m/s"),
    Column("person", _FLAG, "it is a person"),
)

TABLES: dict[str, tuple[Column, ...]] = {
    "trips": (
        Column("vehicle", _TEXT, "id"),
        Column("type", _TEXT, "vehicle type"),
        Column("status", _TEXT, "`arrived`, `unfinished` or `undeparted`"),
        Column("due", _REAL, "planned departure, s"),
        Column("depart", _REAL, "s; empty if undeparted"),
        Column("arrival", _REAL, "s; empty unless arrived"),
        Column("time_loss", _REAL, "lost by driving below the ideal speed, s"),
        Column("delay", _REAL, "`time_loss` plus the wait to depart, s"),
        Column("teleports", _WHOLE, "how often SUMO teleported it"),
        Column("equipped", _FLAG, "it could be commanded"),
        Column("hardest_braking", _REAL, "m/s²"),
    ),
    "overrides": (
        Column("vehicle", _TEXT, "who was overridden"),
        Column("junction", _TEXT, "the junction concerned"),
        Column("time", _REAL, "start, s"),
        Column("duration", _REAL, "s"),
        *_PLACE,
        Column("action", _TEXT, "see the list of actions"),
        Column("cause", _TEXT, "why; see the list of causes"),
        Column("speed_wanted", _REAL, "in the step where it differed most from the allowed, m/s"),
        Column("speed_allowed", _REAL, "in the same step, m/s"),
        Column("other", _TEXT, "the vehicle that forced it"),
        Column("area", _TEXT, "the conflict area, as its two movements"),
        Column("peak_braking", _REAL, "in its steps, m/s²"),
        Column("peak_jerk", _REAL, "in its steps, m/s³"),
        Column("distance_to_conflict", _REAL, "at its start, m"),
        Column("time_to_conflict", _REAL, "at its start and at the speed then, s"),
    ),
    "encounters": (
        Column("encounter", _WHOLE, "number"),
        Column("junction", _TEXT, "id"),
        Column("kind", _TEXT, "`crossing`, `merging`, `following` or `pedestrian`"),
        Column("time", _REAL, "of the least TTC, or else when b reached a's place, s"),
        *_PLACE,
        *_pair("vehicle", _TEXT, "id; a went first"),
        *_pair("type", _TEXT, "vehicle type"),
        *_pair("movement", _TEXT, "approach lane `>` exit lane"),
        *_pair("speed", _REAL, "at `time`, m/s"),
        Column("pet", _REAL, "post-encroachment time, s"),
        Column("ttc", _REAL, "least time to collision, s; empty if never on a collision course"),
        Column("drac", _REAL, "greatest deceleration rate to avoid a crash, m/s²"),
        Column("distance", _REAL, "least distance between the bodies, m"),
        Column("delta_v", _REAL, "the larger change of velocity had they crashed at `time`, m/s"),
        Column("overridden", _FLAG, "either was overridden around `time`"),
        Column("near_miss", _FLAG, "past the thresholds, without contact"),
        Column("severity", _TEXT, "`collision`, `serious`, `slight` or `flaw`"),
        *_pair("turn", _TEXT, "`left`, `straight`, `right`, `u_turn` or `walk`"),
        Column("angle", _REAL, "between their headings where they met, 0 to 180 degrees"),
        *_pair("signal", _TEXT, "SUMO's letter for its light as it passed the stop line"),
        *_EARTH,
    ),
    "collisions": (
        Column("time", _REAL, "first contact, s"),
        Column("junction", _TEXT, "id; empty away from junctions"),
        *_PLACE,
        *_pair("vehicle", _TEXT, "id; b may be a person"),
        *_pair("type", _TEXT, "vehicle type"),
        *_pair("speed", _REAL, "m/s"),
        *_pair("equipped", _FLAG, "it could be commanded"),
        Column("seen_by", _TEXT, "`sumo`, `overlap` (our own check) or `both`"),
        Column("person", _FLAG, "b is a person"),
        *_EARTH,
        Column("crash_type", _TEXT, "the pre-crash type; see the list"),
        Column("delta_v", _REAL, "the larger change of velocity, m/s"),
        Column("risk", _REAL, "of death, for whoever fares worse"),
        Column("error", _TEXT, "the kind of the human error behind it, if any"),
        Column("error_by", _TEXT, "the vehicle whose driver made that error"),
    ),
    "errors": (
        Column("time", _REAL, "when it first concerned a foe, or else when it was over, s"),
        Column("vehicle", _TEXT, "id"),
        Column("junction", _TEXT, "id"),
        Column("kind", _TEXT, "see the list of errors"),
        Column("other", _TEXT, "the foe; empty if there was none"),
    ),
    "flaws": (
        Column("time", _REAL, "of the first contact there, s"),
        Column("junction", _TEXT, "id"),
        *_PLACE,
        Column("waiting", _TEXT, "the movement whose waiting place is too far forward"),
        Column("passing", _TEXT, "the movement that it reaches into"),
        Column("overlap", _REAL, "the deepest, m"),
        Column("contacts", _WHOLE, "how many vehicles brushed one that waited there"),
        Column("remedy", _TEXT, "what to change in the network"),
        *_EARTH,
    ),
    "steps": (
        Column("time", _REAL, "at the end of the step, s"),
        Column("vehicles", _WHOLE, "on the road"),
        Column("watched", _WHOLE, "near enough to a junction to matter"),
        Column("overridden", _WHOLE, "vehicles"),
        Column("verdict", _TEXT, "see the list of verdicts"),
        Column("solver_calls", _WHOLE, "CP-SAT calls"),
        Column("decision_time", _REAL, "wall time to observe, decide and command, s"),
    ),
    "clips": (
        Column("encounter", _WHOLE, "number"),
        Column("vehicle", _TEXT, "one of the two, or a bystander"),
        *_POSE,
    ),
    "entries": (
        Column("time", _REAL, "when it passed the stop line, s"),
        Column("junction", _TEXT, "id"),
        Column("vehicle", _TEXT, "id"),
        Column("movement", _TEXT, "approach lane `>` exit lane"),
        Column("turn", _TEXT, "as for encounters"),
    ),
    "signals": (
        Column("time", _REAL, "the end of the first step with this state, s"),
        Column("signal", _TEXT, "the traffic light's id"),
        Column("state", _TEXT, "SUMO's letter for each of its links"),
    ),
    "trajectories": (
        Column("vehicle", _TEXT, "id"),
        Column("movement", _TEXT, "the one that it is on, or bound for"),
        *_POSE,
    ),
    "tracks": (Column("vehicle", _TEXT, "id"), Column("lane", _TEXT, "that of its front"), *_POSE),
}
SINCE_VERSION = {
    "entries": 2,
    "signals": 2,
    "trajectories": 2,
    "flaws": 3,
    "tracks": 3,
    "errors": 3,
}
LARGE = "trajectories", "tracks"


def schema(table: str) -> Any:
    return pa.schema([(column.name, column.type) for column in TABLES[table]])


@cache
def row_type(table: str) -> Any:
    return namedtuple("Row", schema(table).names)


def from_rows(table: str, rows: Sequence[Sequence[Any]]) -> Any:
    """Return an Arrow table of rows that are in the order of the table's columns."""
    return from_columns(table, zip(*rows, strict=True) if rows else [[]] * len(TABLES[table]))


def from_columns(table: str, columns: Iterable[Any]) -> Any:
    return pa.table(dict(zip(schema(table).names, columns, strict=True)), schema(table))
