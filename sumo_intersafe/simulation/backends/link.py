"""One running simulation, through libsumo or a traci socket, behind one interface.

A step listener fires after the step, before the user's own commands for the next one, and only once
for a call that spans many steps. A shield must come last and see every step, so the link wraps the
back end's lowest layer instead. Aliases such as `from traci import simulationStep` pass through it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NoReturn, Protocol

import numpy as np
from traci import constants as tc

from sumo_intersafe.compiled import Array
from sumo_intersafe.errors import IntersafeError

VEHICLE_VARIABLES = {
    "getLaneID": tc.VAR_LANE_ID,
    "getLanePosition": tc.VAR_LANEPOSITION,
    "getSpeed": tc.VAR_SPEED,
    "getRouteID": tc.VAR_ROUTE_ID,
    "getLateralLanePosition": tc.VAR_LANEPOSITION_LAT,
    "getPosition": tc.VAR_POSITION,
    "getAngle": tc.VAR_ANGLE,
    "getTimeLoss": tc.VAR_TIMELOSS,
}
SIMULATION_VARIABLES = {
    "getTime": tc.VAR_TIME,
    "getDepartedIDList": tc.VAR_DEPARTED_VEHICLES_IDS,
    "getArrivedIDList": tc.VAR_ARRIVED_VEHICLES_IDS,
    "getStartingTeleportIDList": tc.VAR_TELEPORT_STARTING_VEHICLES_IDS,
    "getEndingTeleportIDList": tc.VAR_TELEPORT_ENDING_VEHICLES_IDS,
    "getCollidingVehiclesNumber": tc.VAR_COLLIDING_VEHICLES_NUMBER,
}
# What SUMO sums over a call that spans several steps.
SUMMED = {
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
COMMANDS = {
    tc.VAR_SPEED: "setSpeed",
    tc.CMD_SLOWDOWN: "slowDown",
    tc.VAR_ACCELERATION: "setAcceleration",
    tc.VAR_SPEEDSETMODE: "setSpeedMode",
    tc.VAR_LANECHANGE_MODE: "setLaneChangeMode",
    tc.CMD_CHANGELANE: "changeLane",
}


class Listener(Protocol):
    def before_step(self) -> None: ...

    def after_step(self) -> None: ...

    def user_command(self, command: str, vehicle: str, values: Sequence[Any]) -> None:
        """Called after the user has sent one. "changeType" concerns every vehicle."""

    def before_reload(self) -> None: ...

    def before_close(self) -> None: ...


class Link(ABC):
    _attached: ClassVar[list[Any]] = []
    _guards: ClassVar[dict[str, "Link"]] = {}
    error: type[Exception]
    label = ""
    ask: dict[str, Callable[[str], Any]]
    """A getter for each of `VEHICLE_VARIABLES`."""
    last: dict[str, Callable[[], Any]]
    """A getter for each of `SIMULATION_VARIABLES`, for the last single step."""

    def __init__(self, api: Any) -> None:
        self.api = api
        self.step_length: float = api.simulation.getDeltaT()
        self.sound = True
        """False once a step has failed or been interrupted."""
        self._ours = False
        self._sums: dict[str, Any] = {}
        self._patches: list[tuple[Any, str, Any, Any]] = []

    @abstractmethod
    def watch(self, getters: Sequence[str]) -> None:
        """Say which vehicle getters will be asked for."""

    def read(self, getter: str, vehicles: Sequence[str]) -> list[Any]:
        return list(map(self.ask[getter], vehicles))

    def numbers(self, getter: str, vehicles: Sequence[str]) -> Array:
        return np.fromiter(map(self.ask[getter], vehicles), float, len(vehicles))

    @abstractmethod
    def vehicles(self) -> Sequence[str]:
        """Return the ids of the vehicles on the road."""

    @abstractmethod
    def alive(self) -> bool:
        """Tell whether SUMO can still be asked."""

    @abstractmethod
    def _install(self) -> None: ...

    @abstractmethod
    def _install_guard(self) -> None: ...

    def seed(self) -> int:
        return abs(int(self.api.simulation.getOption("seed")))

    def guard_next_simulation(self) -> None:
        """Have the next simulation fail at its first step, not run unsupervised by mistake."""
        self._guards[self.label] = self
        self._install_guard()

    def drop_guard(self) -> None:
        if self._guards.get(self.label) is self:
            del self._guards[self.label]
            self._unpatch()

    def _refuse_step(self) -> NoReturn:
        self.drop_guard()
        raise IntersafeError(
            "the supervisor ended with the last simulation; attach() again to supervise this one, "
            "or close() the old supervisor to run without"
        )

    def listen(self, listener: Listener) -> None:
        if self.api in self._attached:
            raise IntersafeError("this simulation has a supervisor already; close() that one first")
        if self.label in self._guards:
            self._guards[self.label].drop_guard()
        self._attached.append(self.api)
        self._listener = listener
        self._install()

    def detach(self) -> None:
        self._attached.remove(self.api)
        self._sums = {}
        self._unpatch()

    def _unpatch(self) -> None:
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
            sound, self.sound, self._ours = self.sound, False, True
            try:
                self._listener.before_step()
                self._ours = False  # the user's step listeners may send commands
                result = single_step(0.0)
                self._ours = True
                self._listener.after_step()
            finally:
                self._ours = False
            self.sound = sound
            return result

        def step(step: float = 0.0) -> Any:
            self._sums = {}
            if not step:
                return supervised()
            simulation, sums, result = self.api.simulation, dict[str, Any](), None
            while simulation.getTime() < step - 1e-4:
                result = supervised()
                for name in SUMMED:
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
