"""The worst encounters of a run, as data for the report's player."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sumo_intersafe.analysis.captions import Captions
from sumo_intersafe.analysis.maps import surfaces
from sumo_intersafe.analysis.runs import Run
from sumo_intersafe.recording.clips import WORST_KEPT, danger
from sumo_intersafe.spelling import clock

_RANKS = {"collision": 2, "serious": 1, "slight": 0}
_MEETINGS = {"collision": "collides with", "flaw": "brushes"}


def worst_encounters(run: Run) -> pd.DataFrame:
    found = run.encounters[run.encounters.encounter.isin(run.clips.encounter)]
    scores = [danger(e.kind, e.ttc, e.pet, e.distance, e.delta_v) for e in found.itertuples()]
    ranked = found.assign(grade=found.severity.map(_RANKS), danger=scores)
    return ranked.sort_values(["grade", "danger"], ascending=False).head(WORST_KEPT)


def _outcome(event: Any) -> str:
    measures = [
        f"{name} {value:.2f} s" for name, value in (("TTC", event.ttc), ("PET", event.pet))
        if pd.notna(value)
    ]  # fmt: skip
    return str(event.severity) if event.distance == 0 else ", ".join([event.severity, *measures])


def _lights(run: Run, event: Any, start: float, end: float) -> list[dict[str, Any]]:
    """Return a bar for each signalled movement, side by side across its stop line."""
    found, log = [], run.signals[run.signals.time <= end]
    for move in run._network.junction(event.junction).movements:
        own, lane = log[log.signal == move.signal], move.approach
        own = own.iloc[max(int((own.time <= start).sum()) - 1, 0) :]
        if len(own):
            part, left = lane.width / len(lane.outgoing), lane.outgoing.index(move)
            sides = ((left + n) * part - lane.width / 2 for n in (0.05, 0.95))
            side = -1 if run._network.left_hand else 1
            ends = np.array([lane.point_at(lane.length, side * x) for x in sides]) - (
                event.x,
                event.y,
            )
            states = [(row.time, row.state[move.signal_index]) for row in own.itertuples()]
            found.append({"line": ends.round(2).tolist(), "states": states})
    return found


def _replay(run: Run, number: int) -> dict[str, Any]:
    """Places are measured from that of the encounter."""
    clip, event = run.clip(number), run.encounters.set_index("encounter").loc[number]
    start, end, held = clip.time.min(), clip.time.max(), run.overrides
    held = held[held.vehicle.isin(clip.vehicle) & (held.time <= end)]
    held = held[held.time + held.duration >= start]
    road = surfaces(run._network, run._network.junction(event.junction))
    words, vehicles = Captions(run._network, event.junction, run, event.time), []
    for (name, person), track in clip.groupby(["vehicle", "person"]):
        columns = track.time, track.x - event.x, track.y - event.y, np.unwrap(track.heading)
        rows = np.column_stack([*columns, track.length, track.speed]).round(2).tolist()
        vehicles.append(
            {"name": name, "person": bool(person), "width": track.width.iloc[0], "rows": rows}
        )
    first, second = (words.who(event[f"vehicle_{s}"], event[f"turn_{s}"] == "walk") for s in "ab")
    junction = run._network.junction(event.junction)
    place = f"{junction.id} ({junction.name})" if junction.name else junction.id
    meets = _MEETINGS.get(
        event.severity, "is ahead of" if event.kind == "following" else "goes before"
    )
    pair = f"{event.vehicle_a} and {event.vehicle_b}"
    return {
        "title": f"{clock(event.time, 1)}, {event.kind}: {pair} ({_outcome(event)})",
        "caption": f"At junction {place}, {first} (blue) {meets} {second} (orange).",
        "start": start,
        "end": end,
        "moment": event.time,
        "pair": [event.vehicle_a, event.vehicle_b],
        "road": [(outline - (event.x, event.y)).round(2).tolist() for outline in road],
        "crossings": [
            {"line": (lane.shape - (event.x, event.y)).round(2).tolist(), "width": lane.width}
            for edge in run._network.junction(event.junction).crossings
            for lane in run._network.edges[edge]
        ],
        "lights": _lights(run, event, start, end),
        "vehicles": vehicles,
        "overrides": [
            {"vehicle": e.vehicle, "other": e.other if pd.notna(e.other) else None,
             "action": e.action, "start": e.time, "end": e.time + e.duration, "why": words.why(e)}
            for e in held.itertuples()
        ],
    }  # fmt: skip


def replays(run: Run, chosen: Sequence[int] = ()) -> list[dict[str, Any]]:
    """Return the chosen encounters, and then the worst."""
    return [_replay(run, n) for n in dict.fromkeys([*chosen, *worst_encounters(run).encounter])]
