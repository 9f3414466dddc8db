"""The link to a simulation in this process."""

from collections.abc import Callable, Sequence
from typing import Any

from sumo_intersafe.simulation.backends.link import (
    COMMANDS,
    SIMULATION_VARIABLES,
    SUMMED,
    VEHICLE_VARIABLES,
    Link,
)

_TYPE_SETTERS = (
    "setLength", "setWidth", "setAccel", "setDecel", "setEmergencyDecel", "setMaxSpeed",
    "setMinGap", "setVehicleClass", "setActionStepLength", "setSpeedFactor",
)  # fmt: skip
_VEHICLE_SETTERS = (
    *_TYPE_SETTERS, "setType", "moveTo", "moveToXY", "remove", "setPreviousSpeed", "setStop",
    "insertStop", "replaceStop", "resume", "setLateralLanePosition", "setRoute", "setRouteID",
    "changeTarget", "rerouteTraveltime", "rerouteEffort", "rerouteParkingArea", "dispatchTaxi",
)  # fmt: skip


class LibsumoLink(Link):
    def __init__(self, api: Any) -> None:
        super().__init__(api)
        self.error = api.TraCIException
        native = api._libsumo
        self.ask = {name: getattr(native, f"vehicle_{name}") for name in VEHICLE_VARIABLES}
        self.last = {name: getattr(native, f"simulation_{name}") for name in SIMULATION_VARIABLES}

    def watch(self, getters: Sequence[str]) -> None:
        """Getters in the same process cost less than a subscription."""

    def vehicles(self) -> Sequence[str]:
        names: Sequence[str] = self.api._libsumo.vehicle_getIDList()
        return names

    def alive(self) -> bool:
        return bool(self.api.isLoaded())

    def _install_guard(self) -> None:
        self._patch(self.api._libsumo, "simulation_step", lambda _: lambda *_: self._refuse_step())

    def _install(self) -> None:
        native, listener = self.api._libsumo, self._listener
        self._patch(native, "simulation_step", self._wrap_step)
        self._patch(native, "simulation_executeMove", self._announcing(listener.before_step))
        self._patch(native, "simulation_close", self._announcing(listener.before_close))
        for name in ("start", "load", "loadState"):
            self._patch(native, f"simulation_{name}", self._announcing(listener.before_reload))
        for name in (*COMMANDS.values(), *_VEHICLE_SETTERS):
            self._patch(native, f"vehicle_{name}", self._reporting(name))
        for name in _TYPE_SETTERS:
            self._patch(native, f"vehicletype_{name}", self._reporting("changeType"))
        for name in SUMMED:
            self._patch(native, f"simulation_{name}", self._summing(name))

    def _reporting(self, command: str) -> Callable[[Any], Any]:
        def wrap(original: Any) -> Any:
            def call(vehicle: str, *values: Any) -> None:
                original(vehicle, *values)
                if not self._ours:
                    self._listener.user_command(command, vehicle, values)

            return call

        return wrap

    def _summing(self, name: str) -> Callable[[Any], Any]:
        return lambda original: lambda: self._sums[name] if self._sums else original()
