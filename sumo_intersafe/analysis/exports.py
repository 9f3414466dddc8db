"""Write a run for other tools: SSAM's trajectory file, and GeoJSON."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sumo_intersafe.geometry.earth import ToEarth
from sumo_intersafe.geometry.network import Network
from sumo_intersafe.writing import write_text, writing

_FORMAT, _DIMENSIONS, _TIME_STEP, _VEHICLE = range(4)
_METRIC = 1
_REALS = (
    "front_x",
    "front_y",
    "rear_x",
    "rear_y",
    "length",
    "width",
    "speed",
    "accel",
    "z",
    "rear_z",
)
_RECORD = np.dtype(
    [("kind", "u1"), ("id", "<i4"), ("link", "<i4"), ("lane", "u1"), *((n, "<f4") for n in _REALS)]
)
_DIGITS = 7


def _records(rows: pd.DataFrame, network: Network) -> Any:
    """SSAM takes link and lane 0 for unknown ones, so they count from 1."""
    records = np.zeros(len(rows), _RECORD)
    records["kind"], records["id"] = _VEHICLE, pd.factorize(rows.vehicle)[0]
    links = {edge: number for number, edge in enumerate(network.edges, 1)}
    for axis, along in ("x", np.cos), ("y", np.sin):
        half = along(rows.heading) * rows.length / 2
        records[f"front_{axis}"], records[f"rear_{axis}"] = rows[axis] + half, rows[axis] - half
    for name, at in rows.groupby("lane").indices.items():
        lane = network.lanes[name]
        records["link"][at], records["lane"][at] = links[lane.edge], lane.index + 1
        for end, height in ("front", "z"), ("rear", "rear_z"):
            points = np.column_stack([records[f"{end}_{axis}"][at] for axis in "xy"])
            records[height][at] = lane.heights(points)
    for name in "length", "width", "speed":
        records[name] = rows[name]
    own = rows.groupby("vehicle")
    records["accel"] = (own.speed.diff() / own.time.diff()).fillna(0)
    return records


def write_trj(tracks: pd.DataFrame, network: Network, path: Path) -> None:
    """Write version 3.0 of the format. SSAM knows vehicles only, so people are left out."""
    rows = tracks[~tracks.person].sort_values(["time", "vehicle"])
    records, (times, starts) = _records(rows, network), np.unique(rows.time, return_index=True)
    places = rows[["x", "y"]].to_numpy() if len(rows) else np.zeros((1, 2))
    box = np.concatenate((places.min(0) - 50, places.max(0) + 50)).astype(int).tolist()
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as file:
            file.write(struct.pack("<BcfB", _FORMAT, b"L", 3.0, 1))
            file.write(struct.pack("<BBf4i", _DIMENSIONS, _METRIC, 1.0, *box))
            for time, part in zip(times, np.split(records, starts[1:]), strict=False):
                file.write(struct.pack("<Bf", _TIME_STEP, time) + part.tobytes())


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": np.round(coordinates, _DIGITS).tolist()}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def write_geojson(
    events: dict[str, pd.DataFrame], trajectories: pd.DataFrame, to_earth: ToEarth, path: Path
) -> None:
    """Write each event as a point, and each trajectory across a junction as a line."""
    features = []
    for layer, table in events.items():
        for row in json.loads(table.to_json(orient="records")):
            features.append(
                _feature("Point", to_earth(row["x"], row["y"]), {"layer": layer, **row})
            )
    names = trajectories[["vehicle", "movement"]]
    for _, rows in trajectories.groupby((names != names.shift()).any(axis=1).cumsum()):
        if len(rows) > 1:
            own = {"layer": "trajectory", **rows.iloc[0][["vehicle", "movement"]]}
            own |= {"start": rows.time.iloc[0], "end": rows.time.iloc[-1]}
            line = np.column_stack(to_earth(rows.x.to_numpy(), rows.y.to_numpy()))
            features.append(_feature("LineString", line, own))
    write_text(path, json.dumps({"type": "FeatureCollection", "features": features}))
