"""What each TraCI call that changes the simulation means to us.

A call that is listed nowhere counts as a change of its object, which is then read anew. A test
walks both back ends' own functions, so that a new one gets a place here.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from traci import constants as tc


class Call(NamedTuple):
    """A call that the user has made, and that SUMO has accepted."""

    domain: str
    function: str
    target: str
    values: Sequence[Any]
    """The other arguments; only those of `COMMANDS` can be relied on."""


COMMANDS = {
    "setSpeed": tc.VAR_SPEED,
    "slowDown": tc.CMD_SLOWDOWN,
    "setAcceleration": tc.VAR_ACCELERATION,
    "setSpeedMode": tc.VAR_SPEEDSETMODE,
    "setLaneChangeMode": tc.VAR_LANECHANGE_MODE,
    "changeLaneRelative": tc.CMD_CHANGELANE,
    "changeLane": tc.CMD_CHANGELANE,
    "changeSublane": tc.CMD_CHANGESUBLANE,
}
"""What a user asks of a vehicle, and SUMO cannot be asked about afterwards."""

MOVES = {
    "add": tc.ADD_FULL,
    "remove": tc.REMOVE,
    "moveTo": tc.VAR_MOVE_TO,
    "moveToXY": tc.MOVE_TO_XY,
    "setLateralLanePosition": tc.VAR_LANEPOSITION_LAT,
}

COSMETIC = {
    "setColor": tc.VAR_COLOR,
    "highlight": tc.VAR_HIGHLIGHT,
    "setSignals": tc.VAR_SIGNALS,
    "setLine": tc.VAR_LINE,
    "setAdaptedTraveltime": tc.VAR_EDGE_TRAVELTIME,
    "adaptTraveltime": tc.VAR_EDGE_TRAVELTIME,
    "setEffort": tc.VAR_EDGE_EFFORT,
}
"""These change neither where a vehicle goes nor how."""

WATCHED = {
    "vehicle": tc.CMD_SET_VEHICLE_VARIABLE,
    "vehicletype": tc.CMD_SET_VEHICLETYPE_VARIABLE,
    "lane": tc.CMD_SET_LANE_VARIABLE,
    "edge": tc.CMD_SET_EDGE_VARIABLE,
    "trafficlight": tc.CMD_SET_TL_VARIABLE,
}
"""The domains of which we keep something from step to step."""

_QUERIES = ("get", "is", "subscribe", "unsubscribe", "addSubscriptionFilter", "domainID", "_")


def changes_something(function: str) -> bool:
    return not (function.startswith(_QUERIES) or function in COSMETIC)


def _counted(name: str, ids: int, number: int) -> dict[str, int]:
    return {f"get{name}IDList": ids, f"get{name}Number": number}


EVENTS = {
    getter: variable
    for name, stem in {
        "Loaded": "LOADED_VEHICLES", "Departed": "DEPARTED_VEHICLES", "Arrived": "ARRIVED_VEHICLES",
        "StartingTeleport": "TELEPORT_STARTING_VEHICLES",
        "EndingTeleport": "TELEPORT_ENDING_VEHICLES",
        "ParkingStartingVehicles": "PARKING_STARTING_VEHICLES",
        "ParkingEndingVehicles": "PARKING_ENDING_VEHICLES",
        "StopStartingVehicles": "STOP_STARTING_VEHICLES",
        "StopEndingVehicles": "STOP_ENDING_VEHICLES", "CollidingVehicles": "COLLIDING_VEHICLES",
        "EmergencyStoppingVehicles": "EMERGENCYSTOPPING_VEHICLES",
        "DepartedPerson": "DEPARTED_PERSONS", "ArrivedPerson": "ARRIVED_PERSONS",
    }.items()
    for getter, variable in _counted(
        name, getattr(tc, f"VAR_{stem}_IDS"), getattr(tc, f"VAR_{stem}_NUMBER")
    ).items()
}  # fmt: skip
"""The simulation's getters whose values SUMO adds up over a call that spans several steps."""

MODES = {"getSpeedMode": tc.VAR_SPEEDSETMODE, "getLaneChangeMode": tc.VAR_LANECHANGE_MODE}

READINGS = {
    "getLaneID": tc.VAR_LANE_ID,
    "getLanePosition": tc.VAR_LANEPOSITION,
    "getSpeed": tc.VAR_SPEED,
    "getRouteID": tc.VAR_ROUTE_ID,
    "getLateralLanePosition": tc.VAR_LANEPOSITION_LAT,
    "getPosition": tc.VAR_POSITION,
    "getAngle": tc.VAR_ANGLE,
    "getTimeLoss": tc.VAR_TIMELOSS,
    "getTypeID": tc.VAR_TYPE,
}
"""The vehicle getters that are read for many vehicles at once."""
