"""The link to a simulation behind a traci socket."""

import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

from traci import constants as tc
from traci.storage import Storage

from sumo_intersafe.simulation.backends.batches import answer, ask_all, question
from sumo_intersafe.simulation.backends.calls import (
    COMMANDS,
    COSMETIC,
    EVENTS,
    MOVES,
    READINGS,
    WATCHED,
    Call,
)
from sumo_intersafe.simulation.backends.guards import Guards
from sumo_intersafe.simulation.backends.link import Link

_VEHICLE_FUNCTIONS = {variable: name for name, variable in (COMMANDS | MOVES).items()}
_ROAD_FUNCTIONS = {tc.VAR_MAXSPEED: "setMaxSpeed"}
_DOMAINS = {command: domain for domain, command in WATCHED.items()}
_SIMULATION = {"getTime": tc.VAR_TIME, **EVENTS}


class SocketLink(Link):
    guards = Guards()

    def __init__(self, api: Any) -> None:
        super().__init__(api)
        # Importing libsumo replaces the class in `traci.exceptions`, but not the one in use.
        self.error = sys.modules["traci.connection"].TraCIException
        self.ask = {name: partial(self._ask, name) for name in READINGS}
        self.label = str(api.getLabel())
        self._fetched: dict[str, dict[str, Any]] = {name: {} for name in READINGS}

    def prefetch(self, getters: Sequence[str], vehicles: Sequence[str]) -> None:
        wanted = [(g, name) for g in getters for name in vehicles if name not in self._fetched[g]]
        asked = [question(tc.CMD_GET_VEHICLE_VARIABLE, READINGS[g], name) for g, name in wanted]
        for (getter, name), value in zip(wanted, ask_all(self.api, asked), strict=True):
            self._fetched[getter][name] = value

    def _ask(self, getter: str, vehicle: str) -> Any:
        value = self._fetched[getter].get(vehicle)
        return getattr(self.api.vehicle, getter)(vehicle) if value is None else value

    def vehicles(self) -> Sequence[str]:
        asked = question(tc.CMD_GET_VEHICLE_VARIABLE, tc.TRACI_ID_LIST, "")
        names: Sequence[str] = ask_all(self.api, [asked])[0]
        return names

    def vehicle_count(self) -> int:
        return int(ask_all(self.api, [question(tc.CMD_GET_VEHICLE_VARIABLE, tc.ID_COUNT, "")])[0])

    def speed_limits(self, lanes: Sequence[str]) -> list[float]:
        ask = question.__wrapped__
        return ask_all(self.api, [ask(tc.CMD_GET_LANE_VARIABLE, tc.VAR_MAXSPEED, n) for n in lanes])

    def light_states(self, signals: Sequence[str]) -> list[str]:
        state = tc.TL_RED_YELLOW_GREEN_STATE
        return ask_all(self.api, [question(tc.CMD_GET_TL_VARIABLE, state, n) for n in signals])

    def alive(self) -> bool:
        # After an interrupted step, half an answer may be left in the socket.
        return self.api._socket is not None and self.sound

    def guard_next_simulation(self) -> None:
        if self.api.getLabel() is None:  # from traci.connect: no later simulation takes its place
            return
        step = type(self.api), "simulationStep"
        self.guards.add(self.label, self, step, lambda values: str(values[0].getLabel()))

    def _simulation_values(self, getters: Sequence[str]) -> list[Any]:
        asked = [question(tc.CMD_GET_SIM_VARIABLE, _SIMULATION[name], "") for name in getters]
        return ask_all(self.api, asked)

    def _install(self) -> None:
        self._patches.wrap(self.api, "_sendCmd", lambda send: partial(self._send, send))
        self._patches.wrap(self.api, "_readSubscription", lambda read: partial(self._mend, read))

    def _afresh(self, send: Any, *message: Any) -> Any:
        for values in self._fetched.values():
            values.clear()
        return send(*message)

    def _send(
        self, send: Any, command: int, variable: Any, name: Any, layout: str = "", *values: Any
    ) -> Any:
        message = command, variable, name, layout, *values
        if self._ours:
            return send(*message)
        if command == tc.CMD_SIMSTEP:
            return self._step(partial(self._afresh, send, *message[:4]), float(values[0]))
        if command == tc.CMD_EXECUTEMOVE:
            return self._half_step(partial(self._afresh, send, *message))
        loads_state = (command, variable) == (tc.CMD_SET_SIM_VARIABLE, tc.CMD_LOAD_SIMSTATE)
        if command == tc.CMD_LOAD or loads_state:
            self._before_reload()
            return self._afresh(send, *message)
        if command == tc.CMD_CLOSE:
            self.as_ourselves(self._listener.before_close)
        result = send(*message)
        if command in _DOMAINS and variable not in COSMETIC.values():
            self._note(_DOMAINS[command], variable, str(name), values[layout.startswith("t") :])
        elif (own := self._users_value(command, variable, name)) is not None:
            return Storage(answer(command, variable, name, own))
        return result

    def _note(self, domain: str, variable: int, name: str, values: Sequence[Any]) -> None:
        function = (_VEHICLE_FUNCTIONS if domain == "vehicle" else _ROAD_FUNCTIONS).get(
            variable, ""
        )
        if function == "changeLane" and len(values) > 2 and values[2]:
            function = "changeLaneRelative"
        for fetched in self._fetched.values():
            fetched.pop(name, None)
        self._report(Call(domain, function, name, values))

    def _users_value(self, command: int, variable: Any, name: str) -> Any:
        if command == tc.CMD_GET_SIM_VARIABLE and variable in self._sums:
            return self._with_sum(variable, ask_all(self.api, [question(command, variable, "")])[0])
        if command == tc.CMD_GET_VEHICLE_VARIABLE and variable in self.users_modes:
            return self.users_modes[variable].get(name)
        return None

    def _mend(self, read: Any, result: Any) -> Any:
        """Read a subscription's results, and show the user's values in them."""
        name, response = read(result)
        if response == tc.RESPONSE_SUBSCRIBE_SIM_VARIABLE:
            self._show_sums(self.api._subscriptionMapping[response].get(name))
        elif any(self.users_modes.values()) and response in self.api._subscriptionMapping:
            results = self.api._subscriptionMapping[response]
            self._show_modes(results.getContext(name))
            if response == tc.RESPONSE_SUBSCRIBE_VEHICLE_VARIABLE:
                self._show_modes({name: results.get(name)})
        return name, response
