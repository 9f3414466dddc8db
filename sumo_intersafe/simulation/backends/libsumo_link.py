"""The link to a simulation in this process."""

from collections.abc import Callable, Sequence
from functools import partial
from types import SimpleNamespace
from typing import Any

from sumo_intersafe.simulation.backends.calls import (
    EVENTS,
    MODES,
    READINGS,
    WATCHED,
    Call,
    changes_something,
)
from sumo_intersafe.simulation.backends.guards import Guards
from sumo_intersafe.simulation.backends.link import Link

_Wrap = Callable[[Any], Any]
_TARGETS = "vehID", "typeID", "origTypeID", "laneID", "edgeID", "tlsID", "objectID"
"""The names under which a function's first argument can be given."""


class LibsumoLink(Link):
    guards = Guards()

    def __init__(self, api: Any) -> None:
        super().__init__(api)
        self.error, self._native = api.TraCIException, api._libsumo
        self.ask = {name: getattr(self._native, f"vehicle_{name}") for name in READINGS}
        getters = (name for name in vars(self._native) if name.startswith("person_get"))
        self.person = SimpleNamespace(
            **{name.removeprefix("person_"): getattr(self._native, name) for name in getters}
        )
        self._getters = {
            name: getattr(self._native, f"simulation_{name}") for name in ("getTime", *EVENTS)
        }

    def vehicles(self) -> Sequence[str]:
        names: Sequence[str] = self._native.vehicle_getIDList()
        return names

    def vehicle_count(self) -> int:
        return int(self._native.vehicle_getIDCount())

    def speed_limits(self, lanes: Sequence[str]) -> list[float]:
        return list(map(self._native.lane_getMaxSpeed, lanes))

    def light_states(self, signals: Sequence[str]) -> list[str]:
        return list(map(self._native.trafficlight_getRedYellowGreenState, signals))

    def alive(self) -> bool:
        return bool(self.api.isLoaded())

    def guard_next_simulation(self) -> None:
        self.guards.add(self.label, self, (self._native, "simulation_step"), lambda _: self.label)

    def _simulation_values(self, getters: Sequence[str]) -> list[Any]:
        return [self._getters[name]() for name in getters]

    def _install(self) -> None:
        wrap = partial(self._patches.wrap, self._native)
        wrap("simulation_step", lambda step: partial(self._step, step))
        wrap("simulation_executeMove", lambda move: partial(self._half_step, move))
        wrap("simulation_close", _after(partial(self.as_ourselves, self._listener.before_close)))
        for name in ("start", "load", "loadState"):
            wrap(f"simulation_{name}", _after(self._before_reload))
        for name, variable in EVENTS.items():
            wrap(f"simulation_{name}", self._summed(variable))
        for name, variable in MODES.items():
            wrap(f"vehicle_{name}", self._as_set(self.users_modes[variable]))
        for name in vars(self._native).copy():
            domain, _, function = name.partition("_")
            if domain in WATCHED and changes_something(function) and "swig" not in function:
                wrap(name, self._reported(domain, function))
            elif function.endswith("SubscriptionResults") and (mend := self._mender(name)):
                wrap(name, _mended(mend))

    def _reported(self, domain: str, function: str) -> _Wrap:
        def wrap(original: Any) -> Any:
            def call(*values: Any, **options: Any) -> Any:
                result = original(*values, **options)
                if not self._ours:
                    target = values[0] if values else next(filter(None, map(options.get, _TARGETS)))
                    self._report(Call(domain, function, target, values[1:]))
                return result

            return call

        return wrap

    def _summed(self, variable: int) -> _Wrap:
        return lambda original: lambda: self._with_sum(variable, original())

    def _as_set(self, modes: dict[str, int]) -> _Wrap:
        return lambda get: lambda name: get(name) if self._ours else modes.get(name, get(name))

    def _mender(self, name: str) -> Callable[..., None] | None:
        """Return what shows the user's values in the results of a subscription getter."""
        if name.endswith("_getContextSubscriptionResults"):
            return lambda results, *_: self._show_modes(results)
        if name.endswith("_getAllContextSubscriptionResults"):
            return partial(_for_each, self._show_modes)
        menders: dict[str, Callable[..., None]] = {
            "simulation_getSubscriptionResults": lambda results, *_: self._show_sums(results),
            "simulation_getAllSubscriptionResults": partial(_for_each, self._show_sums),
            "vehicle_getSubscriptionResults": lambda results, id_: self._show_modes({id_: results}),
            "vehicle_getAllSubscriptionResults": self._show_modes,
        }
        return menders.get(name)


def _for_each(mend: Callable[[Any], None], results: dict[str, Any]) -> None:
    for own in results.values():
        mend(own)


def _mended(mend: Callable[..., None]) -> _Wrap:
    def wrap(original: Any) -> Any:
        def call(*values: Any, **options: Any) -> Any:
            if results := original(*values, **options):
                mend(results, *values)
            return results

        return call

    return wrap


def _after(announce: Callable[[], None]) -> _Wrap:
    def wrap(original: Any) -> Any:
        def call(*values: Any, **options: Any) -> Any:
            announce()
            return original(*values, **options)

        return call

    return wrap
