"""The worst encounters of a run, as data for the report's player."""

from typing import Any

import numpy as np
import pandas as pd

from sumo_intersafe.analysis.maps import surfaces
from sumo_intersafe.analysis.runs import Run
from sumo_intersafe.recording.clips import WORST_KEPT, severity


def worst_encounters(run: Run) -> pd.DataFrame:
    found = run.encounters[run.encounters.encounter.isin(run.clips.encounter)]
    scores = [severity(e.kind, e.ttc, e.pet, e.distance, e.delta_v) for e in found.itertuples()]
    return found.assign(severity=scores).sort_values("severity", ascending=False).head(WORST_KEPT)


def _title(event: Any) -> str:
    measures = [
        f"{name} {value:.2f} s" for name, value in (("TTC", event.ttc), ("PET", event.pet))
        if pd.notna(value)
    ]  # fmt: skip
    outcome = "collision" if event.distance == 0 else ", ".join(measures)
    return f"{event.time:.1f} s, {event.kind}: {event.vehicle_a} and {event.vehicle_b} ({outcome})"


def _why(episode: Any) -> str:
    other = f" with {episode.other}" if pd.notna(episode.other) else ""
    area = f" in area {episode.area}" if pd.notna(episode.area) else ""
    return (
        f"{episode.vehicle} must {episode.action} (wants {episode.speed_wanted:.1f} m/s, "
        f"gets {episode.speed_allowed:.1f}): {episode.cause}{other}{area}"
    )


def _replay(run: Run, event: Any) -> dict[str, Any]:
    """Places are measured from that of the encounter."""
    clip, origin = run.clips[run.clips.encounter == event.encounter], (event.x, event.y)
    start, end, held = clip.time.min(), clip.time.max(), run.overrides
    held = held[held.vehicle.isin(clip.vehicle) & (held.time <= end)]
    held = held[held.time + held.duration >= start]
    road = surfaces(run._network, run._network.junction(event.junction))
    vehicles = []
    for name, track in clip.groupby("vehicle"):
        columns = track.time, track.x - event.x, track.y - event.y, np.unwrap(track.heading)
        rows = np.column_stack([*columns, track.length, track.speed]).round(2).tolist()
        vehicles.append({"name": name, "width": track.width.iloc[0], "rows": rows})
    return {
        "title": _title(event),
        "start": start,
        "end": end,
        "moment": event.time,
        "pair": [event.vehicle_a, event.vehicle_b],
        "road": [(outline - origin).round(2).tolist() for outline in road],
        "vehicles": vehicles,
        "overrides": [
            {"vehicle": e.vehicle, "other": e.other if pd.notna(e.other) else None,
             "action": e.action, "start": e.time, "end": e.time + e.duration, "why": _why(e)}
            for e in held.itertuples()
        ],
    }  # fmt: skip


def replays(run: Run) -> list[dict[str, Any]]:
    return [_replay(run, event) for event in worst_encounters(run).itertuples()]
