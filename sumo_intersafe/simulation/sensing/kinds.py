"""Read a vehicle's size and limits from SUMO."""

from typing import Any

from sumo_intersafe.control.model.messages import Limits
from sumo_intersafe.geometry.passages import Body
from sumo_intersafe.simulation.sensing.vehicles import Kind

_TRACTORS_M = {
    "bus/flexible": 8.25, "rail": 16.4, "rail/railcar": 16.85, "rail/cargo": 13.86,
    "truck/semitrailer": 2.5, "truck/trailer": 9.25,
}  # fmt: skip
_TRAM_SECTION_M = 5.71
_CARELESS = (
    "jmIgnoreFoeProb", "jmIgnoreJunctionFoeProb", "jmDriveAfterRedTime", "jmDriveAfterYellowTime",
    "jmTimegapMinor", "jmExtraGap", "jmAllwayStopWait",
)  # fmt: skip
_FREE_ROAD_M = 1e5
_SAMPLED_MPS = 5.0, 10.0, 15.0, 20.0


def tractor_length(api: Any, name: str) -> float:
    """Return the length of a jointed vehicle's first part, as SUMO has it, or else 0."""
    shape = api.getShapeClass(name)
    if shape not in _TRACTORS_M:
        return 0.0
    is_tram = (shape, api.getVehicleClass(name)) == ("rail/railcar", "tram")
    return _TRAM_SECTION_M if is_tram else _TRACTORS_M[shape]


def _sure_accel(api: Any, name: str, accel: float, top: float, step: float) -> float:
    """Return what a vehicle can do at any speed. `getAccel` knows nothing of a profile."""

    def at(speed: float) -> float:
        return float(min((api.getStopSpeed(name, speed, _FREE_ROAD_M) - speed) / step, accel))

    # A model that eases off toward its desired speed can be pushed past its own curve.
    eases_off = at(min(api.getAllowedSpeed(name), top)) < 0.01
    speeds = () if eases_off else [speed for speed in _SAMPLED_MPS if speed + accel * step < top]
    least = min(map(at, (0.0, *speeds)))
    return accel if least > accel - 1e-6 else max(least, 0.0)


def _is_lawful(api: Any, name: str) -> bool:
    kind, vehicle = api.vehicle.getTypeID(name), api.vehicle
    if any(api.vehicletype.getParameter(kind, f"junctionModel.{key}") for key in _CARELESS):
        return False
    return bool(vehicle.getVehicleClass(name) != "emergency")


def ignores_someone(api: Any, name: str) -> bool:
    return any(api.getParameter(name, f"junctionModel.ignore{key}") for key in ("IDs", "Types"))


def read_kind(backend: Any, name: str, step: float, on_road: bool) -> Kind:
    api = backend.vehicle
    accel, emergency, top = api.getAccel(name), api.getEmergencyDecel(name), api.getMaxSpeed(name)
    limits = Limits(
        accel, min(api.getDecel(name), emergency), emergency, top, 1.0, api.getMinGap(name),
        _sure_accel(api, name, accel, top, step) if on_road else accel,
        accel * max(api.getImperfection(name), 0.0),
    )  # fmt: skip
    # Rounding up lets nearly equal vehicles share their conflict tables.
    size = (-(-round(api.getLength(name) * 100) // 10) / 10, round(api.getWidth(name), 2))
    body = Body(*size, tractor=tractor_length(api, name))
    attentive = api.getActionStepLength(name) <= step + 1e-6
    return Kind(
        body,
        limits,
        api.getVehicleClass(name),
        attentive and _is_lawful(backend, name),
        attentive,
        api.getMaxSpeedLat(name),
        api.getTau(name),
        api.getTypeID(name).removesuffix(f"@{name}"),
    )
