"""One running simulation, through libsumo or a traci socket, behind one interface.

A step listener fires after the step, before the user's own commands for the next one, and only once
for a call that spans many steps. A shield must come last and see every step, so the link wraps the
back end's lowest layer instead. Aliases such as `from traci import simulationStep` pass through it.
"""

import math
import secrets
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar, NamedTuple, Protocol, TypeVar

import numpy as np

from sumo_intersafe.compiled import Array
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.simulation.backends.calls import EVENTS, MODES, Call
from sumo_intersafe.simulation.backends.guards import Guards
from sumo_intersafe.simulation.backends.options import check_version, flag
from sumo_intersafe.simulation.backends.patches import Patches

_TICK_S = 1e-3
_Result = TypeVar("_Result")


class Events(NamedTuple):
    """What happened in one step."""

    departed: Sequence[str] = ()
    arrived: Sequence[str] = ()
    teleporting: Sequence[str] = ()
    teleported: Sequence[str] = ()
    colliding: Sequence[str] = ()


EVENT_GETTERS = (
    "getDepartedIDList", "getArrivedIDList", "getStartingTeleportIDList", "getEndingTeleportIDList",
    "getCollidingVehiclesIDList",
)  # fmt: skip


def _or_raise(result: Any) -> Any:
    if isinstance(result, Exception):
        raise result
    return result


class Listener(Protocol):
    def before_step(self) -> None: ...

    def after_step(self) -> None: ...

    def after_call(self, call: Call) -> None: ...

    def before_reload(self) -> None: ...

    def before_close(self) -> None: ...


class Link(ABC):
    _attached: ClassVar[list[Any]] = []
    guards: ClassVar[Guards]
    error: type[Exception]
    label = ""
    ask: dict[str, Callable[[str], Any]]
    """A getter for each of `READINGS`."""
    person: Any
    """TraCI's getters for people, by the shortest way that the back end has."""

    def __init__(self, api: Any) -> None:
        check_version(api.getVersion()[1])
        self.api, self.person = api, api.person
        self.sound = True
        """False once a step has failed, been interrupted or gone past us."""
        self.users_modes: dict[int, dict[str, int]] = {variable: {} for variable in MODES.values()}
        """The modes to show to the user, of the vehicles on which ours are in force."""
        self._ours = self._half_done = self._reloaded = False
        self._sums: dict[int, Any] = {}
        """The events of all but the last step of a call that spanned several."""
        self._patches = Patches()
        self._set_clock()

    def _set_clock(self) -> None:
        self.step_length: float = self.api.simulation.getDeltaT()
        self.time: float = self.api.simulation.getTime()
        """The time that the vehicles' present state belongs to."""
        self.events, self._reloaded = Events(), False

    def prefetch(self, getters: Sequence[str], vehicles: Sequence[str]) -> None:  # noqa: B027
        """Say what is about to be read, for a back end on which asking once is cheaper."""

    def read(self, getter: str, vehicles: Sequence[str]) -> list[Any]:
        return list(map(self.ask[getter], vehicles))

    def numbers(self, getter: str, vehicles: Sequence[str]) -> Array:
        return np.fromiter(map(self.ask[getter], vehicles), float, len(vehicles))

    @abstractmethod
    def vehicles(self) -> Sequence[str]:
        """Return the ids of the vehicles on the road or parked."""

    @abstractmethod
    def vehicle_count(self) -> int: ...

    @abstractmethod
    def speed_limits(self, lanes: Sequence[str]) -> list[float]: ...

    @abstractmethod
    def light_states(self, signals: Sequence[str]) -> list[str]: ...

    @abstractmethod
    def alive(self) -> bool:
        """Tell whether SUMO can still be asked."""

    @abstractmethod
    def guard_next_simulation(self) -> None: ...

    @abstractmethod
    def _simulation_values(self, getters: Sequence[str]) -> list[Any]: ...

    @abstractmethod
    def _install(self) -> None: ...

    def raise_unless_gone(self, error: Exception, vehicle: str) -> None:
        """SUMO has one class for all errors, and only one of them means that a vehicle has left."""
        if f"'{vehicle}' is not known" not in str(error):
            raise error

    def option(self, name: str) -> str:
        return str(self.api.simulation.getOption(name))

    def seed(self) -> int:
        """Under `--random`, SUMO does not tell its seed, so we draw one of our own."""
        return (
            secrets.randbelow(2**31)
            if flag(self.option("random"))
            else abs(int(self.option("seed")))
        )

    def drop_guard(self) -> None:
        self.guards.drop(self.label, self)

    def listen(self, listener: Listener) -> None:
        if self.api in self._attached:
            raise IntersafeError("this simulation has a supervisor already; close() that one first")
        self.guards.drop(self.label)
        self._attached.append(self.api)
        self._listener = listener
        self._install()

    def detach(self) -> None:
        self._attached.remove(self.api)
        self._patches.undo()

    def check_clock(self, now: float | None = None) -> None:
        """Raise an error if SUMO has made steps that did not pass through us."""
        if self._reloaded:
            return
        now = self.api.simulation.getTime() if now is None else now
        expected = self.time - self.step_length * self._half_done
        if abs(now - expected) > _TICK_S / 2:
            self.sound, self.time = False, self.time + now - expected
            raise IntersafeError(
                f"SUMO is at {now:g} s, not at {expected:g} s: steps were made that bypassed the "
                "supervisor. Step through the back end that was given to attach()."
            )

    def as_ourselves(self, call: Callable[..., _Result], *values: Any) -> _Result:
        """Run a function whose TraCI calls are not the user's."""
        before, self._ours = self._ours, True
        try:
            if self._reloaded and call != self._listener.before_close:
                self._set_clock()
            return call(*values)
        finally:
            self._ours = before

    def _report(self, call: Call) -> None:
        self.as_ourselves(self._listener.after_call, call)

    def _before_reload(self) -> None:
        if not self._reloaded:
            self.as_ourselves(self._listener.before_reload)
        self._reloaded, self._half_done, self._sums = True, False, {}

    def _advance(self, move: Callable[[], Any], half: bool) -> Any:
        """Supervise one step, or its first half; or let SUMO finish one that is half done.

        An error that SUMO reports after it has made the step is returned, not raised.
        """
        if self._half_done:
            self._half_done = False
            return move()
        sound, self.sound, self._ours = self.sound, False, True
        try:
            if self._reloaded:
                self._set_clock()
            self._listener.before_step()
            # A half step adds to the lists that the last whole one has left.
            old = self._simulation_values(EVENT_GETTERS) if half else None
            try:
                result = move()
            except self.error as error:  # as for a subscription to a vehicle that is gone
                result = error
            now, *lists = self._simulation_values(("getTime", *EVENT_GETTERS))
            if isinstance(result, Exception) and now == self.time:
                raise result
            if old:
                lists = [new[len(seen) :] for seen, new in zip(old, lists, strict=True)]
            self.events, self._half_done = Events(*lists), half
            self.time = round(self.time + self.step_length, 3)
            self.check_clock(now)
            self._listener.after_step()
        finally:
            self._ours = False
        self.sound = sound
        return result

    def _step(self, single: Callable[[float], Any], target: float) -> Any:
        """Make one step if `target` is 0, or else all that are due before it."""
        self._sums = {}
        if not target:
            return _or_raise(self._advance(partial(single, target), False))
        if self._reloaded:
            self._set_clock()
        now = self.time - self.step_length * self._half_done
        count = math.ceil((round(target, 3) - now) / self.step_length - 1e-6)
        if count <= 0:
            return single(target)
        sums: dict[int, Any] = {}
        for made in range(1, count):
            self._advance(partial(single, now + made * self.step_length), False)
            values = self._simulation_values(tuple(EVENTS))
            for variable, value in zip(EVENTS.values(), values, strict=True):
                if value:
                    sums[variable] = sums[variable] + value if variable in sums else value
        result = self._advance(partial(single, target), False)
        self._sums = sums
        return _or_raise(result)

    def _half_step(self, move: Callable[[], Any]) -> Any:
        return _or_raise(self._advance(move, True))

    def _with_sum(self, variable: int, value: Any) -> Any:
        return self._sums[variable] + value if variable in self._sums else value

    def _show_sums(self, results: dict[int, Any]) -> None:
        """Mend the results of a subscription to the simulation."""
        for variable in self._sums.keys() & results.keys():
            results[variable] = self._with_sum(variable, results[variable])

    def _show_modes(self, results: dict[str, dict[int, Any]]) -> None:
        """Mend subscription results, which are by vehicle and variable."""
        for variable, modes in self.users_modes.items():
            for name in modes.keys() & results.keys():
                if variable in results[name]:
                    results[name][variable] = modes[name]
