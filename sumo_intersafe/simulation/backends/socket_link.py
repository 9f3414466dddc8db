"""The link to a simulation behind a traci socket."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from traci import constants as tc

from sumo_intersafe.compiled import Array
from sumo_intersafe.simulation.backends.link import (
    COMMANDS,
    SIMULATION_VARIABLES,
    SUMMED,
    VEHICLE_VARIABLES,
    Link,
)

_MOVES = {tc.VAR_MOVE_TO: "moveTo", tc.MOVE_TO_XY: "moveToXY", tc.REMOVE: "remove"}
_COSMETIC = (tc.VAR_COLOR, tc.VAR_PARAMETER, tc.VAR_HIGHLIGHT, tc.VAR_SIGNALS, tc.ADD_FULL)


class SocketLink(Link):
    _EVERYWHERE_M = 1e9

    def __init__(self, api: Any) -> None:
        super().__init__(api)
        # Importing libsumo replaces the class in `traci.exceptions`, but not the one in use.
        self.error = sys.modules["traci.connection"].TraCIException
        self._variables: list[int] = []
        self.ask = {name: partial(self._ask, name) for name in VEHICLE_VARIABLES}
        self.last = {name: partial(self._last, name) for name in SIMULATION_VARIABLES}
        self.label = f"traci {api.getLabel()}"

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
            return super().read(getter, vehicles)

    def numbers(self, getter: str, vehicles: Sequence[str]) -> Array:
        return np.array(self.read(getter, vehicles), float)

    def _ask(self, getter: str, vehicle: str) -> Any:
        known = self.api.simulation.getContextSubscriptionResults("").get(vehicle, {})
        value = known.get(VEHICLE_VARIABLES[getter])
        return getattr(self.api.vehicle, getter)(vehicle) if value is None else value

    def _last(self, getter: str) -> Any:
        value = self.api.simulation.getSubscriptionResults().get(SIMULATION_VARIABLES[getter])
        return getattr(self.api.simulation, getter)() if value is None else value

    def vehicles(self) -> Sequence[str]:
        return tuple(self.api.simulation.getContextSubscriptionResults(""))

    def alive(self) -> bool:
        # After an interrupted step, half an answer may be left in the socket.
        return self.api._socket is not None and self.sound

    def _install_guard(self) -> None:
        def wrap(original: Any) -> Any:
            def step(connection: Any, *values: Any, **options: Any) -> Any:
                guard = self._guards.get(f"traci {connection.getLabel()}")
                if guard and connection not in self._attached:
                    guard._refuse_step()
                return original(connection, *values, **options)

            return step

        self._patch(type(self.api), "simulationStep", wrap)

    def _install(self) -> None:
        self._patch(self.api, "simulationStep", self._wrap_step)
        self._patch(self.api, "_sendCmd", self._wrap_send)
        for domain in (self.api.simulation, sys.modules["traci"].simulation):
            self._patch(domain, "_getUniversal", self._summing(domain))

    def _summing(self, domain: Any) -> Callable[[Any], Any]:
        names = {variable: name for name, variable in SUMMED.items()}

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
                self._as_ourselves(listener.before_close)
            elif command == tc.CMD_LOAD or loads_state:
                self._as_ourselves(listener.before_reload)
            elif command == tc.CMD_EXECUTEMOVE:
                self._as_ourselves(listener.before_step)
            result = send(command, variable, name, layout, *values)
            if command == tc.CMD_SET_VEHICLETYPE_VARIABLE:
                listener.user_command("changeType", name, values)
            elif command == tc.CMD_SET_VEHICLE_VARIABLE and variable not in _COSMETIC:
                if variable not in COMMANDS:
                    self.api.simulation.getContextSubscriptionResults("").pop(name, None)
                compound = layout.startswith("t")
                listener.user_command(
                    (COMMANDS | _MOVES).get(variable, "change"), name, values[compound:]
                )
            return result

        return call
