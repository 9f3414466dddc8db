"""One running simulation, through libsumo or a traci socket, behind one interface.

A step listener fires after the step, before the user's own commands for the next one, and only once
for a call that spans many steps. A shield must come last and see every step, so the link wraps the
back end's lowest layer instead. Aliases such as `from traci import simulationStep` pass through it.
"""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Protocol

from traci import constants as tc

from sumo_intersafe.errors import IntersafeError

VEHICLE_VARIABLES = {
    "getLaneID": tc.VAR_LANE_ID,
    "getLanePosition": tc.VAR_LANEPOSITION,
    "getSpeed": tc.VAR_SPEED,
    "getRouteID": tc.VAR_ROUTE_ID,
    "getLateralLanePosition": tc.VAR_LANEPOSITION_LAT,
    "getPosition": tc.VAR_POSITION,
    "getAngle": tc.VAR_ANGLE,
}
SIMULATION_VARIABLES = {
    "getTime": tc.VAR_TIME,
    "getDepartedIDList": tc.VAR_DEPARTED_VEHICLES_IDS,
    "getArrivedIDList": tc.VAR_ARRIVED_VEHICLES_IDS,
    "getEndingTeleportIDList": tc.VAR_TELEPORT_ENDING_VEHICLES_IDS,
    "getCollidingVehiclesNumber": tc.VAR_COLLIDING_VEHICLES_NUMBER,
}
# What SUMO sums over a call that spans several steps.
_SUMMED = {
    "getLoadedIDList": tc.VAR_LOADED_VEHICLES_IDS,
    "getLoadedNumber": tc.VAR_LOADED_VEHICLES_NUMBER,
    "getDepartedIDList": tc.VAR_DEPARTED_VEHICLES_IDS,
    "getDepartedNumber": tc.VAR_DEPARTED_VEHICLES_NUMBER,
    "getArrivedIDList": tc.VAR_ARRIVED_VEHICLES_IDS,
    "getArrivedNumber": tc.VAR_ARRIVED_VEHICLES_NUMBER,
    "getStartingTeleportIDList": tc.VAR_TELEPORT_STARTING_VEHICLES_IDS,
    "getStartingTeleportNumber": tc.VAR_TELEPORT_STARTING_VEHICLES_NUMBER,
    "getEndingTeleportIDList": tc.VAR_TELEPORT_ENDING_VEHICLES_IDS,
    "getEndingTeleportNumber": tc.VAR_TELEPORT_ENDING_VEHICLES_NUMBER,
}
_COMMANDS = {
    tc.VAR_SPEED: "setSpeed",
    tc.CMD_SLOWDOWN: "slowDown",
    tc.VAR_ACCELERATION: "setAcceleration",
    tc.VAR_SPEEDSETMODE: "setSpeedMode",
    tc.VAR_LANECHANGE_MODE: "setLaneChangeMode",
    tc.CMD_CHANGELANE: "changeLane",
}
_COSMETIC = (tc.VAR_COLOR, tc.VAR_PARAMETER, tc.VAR_HIGHLIGHT, tc.VAR_SIGNALS, tc.ADD_FULL)
_TYPE_SETTERS = (
    "setLength", "setWidth", "setAccel", "setDecel", "setEmergencyDecel", "setMaxSpeed",
    "setMinGap", "setVehicleClass", "setActionStepLength", "setSpeedFactor",
)  # fmt: skip
_VEHICLE_SETTERS = (
    *_TYPE_SETTERS, "setType", "moveTo", "moveToXY", "remove", "setPreviousSpeed", "setStop",
    "insertStop", "replaceStop", "resume", "setLateralLanePosition",
)  # fmt: skip


class Listener(Protocol):
    def before_step(self) -> None: ...

    def after_step(self) -> None: ...

    def user_command(self, command: str, vehicle: str, values: Sequence[Any]) -> None:
        """Called after the user has sent one. "changeType" concerns every vehicle."""

    def before_reload(self) -> None: ...

    def close(self) -> None: ...


class Link(ABC):
    _attached: ClassVar[list[Any]] = []
    error: type[Exception]

    def __init__(self, api: Any) -> None:
        self.api = api
        self.step_length: float = api.simulation.getDeltaT()
        self._ours = False
        self._sums: dict[str, Any] = {}
        self._patches: list[tuple[Any, str, Any, Any]] = []

    @abstractmethod
    def watch(self, getters: Sequence[str]) -> None:
        """Say which vehicle getters `read` will be asked for."""

    @abstractmethod
    def read(self, getter: str, vehicles: Sequence[str]) -> list[Any]: ...

    @abstractmethod
    def get(self, getter: str) -> Any:
        """Return one of `SIMULATION_VARIABLES` for the last single step."""

    @abstractmethod
    def _install(self) -> None: ...

    def listen(self, listener: Listener) -> None:
        if self.api in self._attached:
            raise IntersafeError("this simulation has a supervisor already; close() that one first")
        self._attached.append(self.api)
        self._listener = listener
        self._install()

    def detach(self) -> None:
        self._attached.remove(self.api)
        self._sums = {}
        while self._patches:
            owner, name, original, wrapper = self._patches.pop()
            if getattr(owner, name) is wrapper:
                setattr(owner, name, original)

    def _patch(self, owner: Any, name: str, wrap: Callable[[Any], Any]) -> None:
        original = getattr(owner, name)
        self._patches.append((owner, name, original, wrapper := wrap(original)))
        setattr(owner, name, wrapper)

    def _as_ourselves(self, call: Callable[[], None]) -> None:
        before, self._ours = self._ours, True
        try:
            call()
        finally:
            self._ours = before

    def _wrap_step(self, single_step: Callable[[float], Any]) -> Callable[[float], Any]:
        def supervised() -> Any:
            self._as_ourselves(self._listener.before_step)
            result = single_step(0.0)
            self._as_ourselves(self._listener.after_step)
            return result

        def step(step: float = 0.0) -> Any:
            self._sums = {}
            if not step:
                return supervised()
            simulation, sums, result = self.api.simulation, dict[str, Any](), None
            while simulation.getTime() < step - 1e-4:
                result = supervised()
                for name in _SUMMED:
                    value = getattr(simulation, name)()
                    sums[name] = sums[name] + value if name in sums else value
            self._sums = sums
            return result

        return step

    def _announcing(self, announce: Callable[[], None]) -> Callable[[Any], Any]:
        def wrap(original: Any) -> Any:
            def call(*values: Any, **options: Any) -> Any:
                self._as_ourselves(announce)
                return original(*values, **options)

            return call

        return wrap


class LibsumoLink(Link):
    def __init__(self, api: Any) -> None:
        super().__init__(api)
        self.error = api.TraCIException
        native = api._libsumo
        self._vehicle = {name: getattr(native, f"vehicle_{name}") for name in VEHICLE_VARIABLES}
        self._simulation = {
            name: getattr(native, f"simulation_{name}") for name in SIMULATION_VARIABLES
        }

    def watch(self, getters: Sequence[str]) -> None:
        """Getters in the same process cost less than a subscription."""

    def read(self, getter: str, vehicles: Sequence[str]) -> list[Any]:
        return list(map(self._vehicle[getter], vehicles))

    def get(self, getter: str) -> Any:
        return self._simulation[getter]()

    def _install(self) -> None:
        native, listener = self.api._libsumo, self._listener
        self._patch(native, "simulation_step", self._wrap_step)
        self._patch(native, "simulation_executeMove", self._announcing(listener.before_step))
        self._patch(native, "simulation_close", self._announcing(listener.close))
        for name in ("start", "load", "loadState"):
            self._patch(native, f"simulation_{name}", self._announcing(listener.before_reload))
        for name in (*_COMMANDS.values(), *_VEHICLE_SETTERS):
            self._patch(native, f"vehicle_{name}", self._reporting(name))
        for name in _TYPE_SETTERS:
            self._patch(native, f"vehicletype_{name}", self._reporting("changeType"))
        for name in _SUMMED:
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


class SocketLink(Link):
    _EVERYWHERE_M = 1e9

    def __init__(self, api: Any) -> None:
        super().__init__(api)
        # Importing libsumo replaces the class in `traci.exceptions`, but not the one in use.
        self.error = sys.modules["traci.connection"].TraCIException
        self._variables: list[int] = []

    def watch(self, getters: Sequence[str]) -> None:
        """Subscribe on the simulation, which leaves the user's vehicle subscriptions alone."""
        wanted = [VEHICLE_VARIABLES[name] for name in getters]
        self._variables = list(dict.fromkeys(self._variables + wanted))
        simulation = self.api.simulation
        simulation.subscribeContext(
            "", tc.CMD_GET_VEHICLE_VARIABLE, self._EVERYWHERE_M, self._variables
        )
        simulation.subscribe(list(SIMULATION_VARIABLES.values()))

    def read(self, getter: str, vehicles: Sequence[str]) -> list[Any]:
        results = self.api.simulation.getContextSubscriptionResults("")
        variable = VEHICLE_VARIABLES[getter]
        try:
            return [results[vehicle][variable] for vehicle in vehicles]
        except KeyError:  # off the road, or changed by the user since the step
            ask = getattr(self.api.vehicle, getter)
            known = [results.get(vehicle, {}).get(variable) for vehicle in vehicles]
            return [ask(v) if k is None else k for v, k in zip(vehicles, known, strict=True)]

    def get(self, getter: str) -> Any:
        value = self.api.simulation.getSubscriptionResults().get(SIMULATION_VARIABLES[getter])
        return getattr(self.api.simulation, getter)() if value is None else value

    def _install(self) -> None:
        self._patch(self.api, "simulationStep", self._wrap_step)
        self._patch(self.api, "_sendCmd", self._wrap_send)
        for domain in (self.api.simulation, sys.modules["traci"].simulation):
            self._patch(domain, "_getUniversal", self._summing(domain))

    def _summing(self, domain: Any) -> Callable[[Any], Any]:
        names = {variable: name for name, variable in _SUMMED.items()}

        def wrap(original: Any) -> Any:
            def get(variable: int, *values: Any, **options: Any) -> Any:
                if self._sums and variable in names and domain._connection is self.api:
                    return self._sums[names[variable]]
                return original(variable, *values, **options)

            return get

        return wrap

    def _wrap_send(self, send: Any) -> Any:
        listener = self._listener

        def call(command: int, variable: Any, name: Any, layout: str = "", *values: Any) -> Any:
            if self._ours:
                return send(command, variable, name, layout, *values)
            loads_state = (command, variable) == (tc.CMD_SET_SIM_VARIABLE, tc.CMD_LOAD_SIMSTATE)
            if command == tc.CMD_CLOSE:
                self._as_ourselves(listener.close)
            elif command == tc.CMD_LOAD or loads_state:
                self._as_ourselves(listener.before_reload)
            elif command == tc.CMD_EXECUTEMOVE:
                self._as_ourselves(listener.before_step)
            result = send(command, variable, name, layout, *values)
            if command == tc.CMD_SET_VEHICLETYPE_VARIABLE:
                listener.user_command("changeType", name, values)
            elif command == tc.CMD_SET_VEHICLE_VARIABLE and variable not in _COSMETIC:
                if variable not in _COMMANDS:
                    self.api.simulation.getContextSubscriptionResults("").pop(name, None)
                compound = layout.startswith("t")
                listener.user_command(_COMMANDS.get(variable, "change"), name, values[compound:])
            return result

        return call


def link_to(backend: Any) -> Link:
    """Accept the `traci` or `libsumo` module, or a labelled traci connection."""
    not_running = IntersafeError("no simulation is running: call start() before attach()")
    if getattr(backend, "isLibsumo", bool)():
        libsumo = sys.modules["libsumo"]
        if not libsumo.isLoaded():
            raise not_running
        return LibsumoLink(libsumo)
    if hasattr(backend, "getConnection"):
        if not backend.isLoaded():
            raise not_running
        backend = backend.getConnection(backend.getLabel())
    if not hasattr(backend, "_sendCmd"):
        raise IntersafeError(
            f"attach() takes traci, libsumo or a traci connection, not {backend!r}"
        )
    if backend._socket is None:
        raise not_running
    return SocketLink(backend)
