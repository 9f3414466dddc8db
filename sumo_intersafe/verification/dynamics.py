"""Longitudinal dynamics, equation (1): acceleration is f(x, v, u), and speed saturates."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.settings import check_number

_EXACT_M = 1e-11
_SETTLED = 20.0
"""After this many time constants, a vehicle is at its terminal speed to machine precision."""


@dataclass(frozen=True, kw_only=True)
class Dynamics(ABC):
    """Limits in m/s, and in the input's own unit. The paper's vehicles never stop."""

    min_speed: float
    max_speed: float
    min_input: float
    max_input: float

    def __post_init__(self) -> None:
        check_number("min_speed", self.min_speed, 0.01, 1000)
        check_number("max_speed", self.max_speed, self.min_speed, 1000)
        check_number("min_input", self.min_input, -1e6, 1e6)
        check_number("max_input", self.max_input, self.min_input, 1e6)

    @abstractmethod
    def advance(self, x: float, v: float, u: float, seconds: float) -> tuple[float, float]:
        """Return position and speed after holding an input for a time."""

    @abstractmethod
    def time_to(self, x: float, v: float, u: float, target: float) -> float:
        """Return the time to a position under a constant input; 0 if it is not ahead."""


@dataclass(frozen=True, kw_only=True)
class QuadraticDrag(Dynamics):
    """Section VII: acceleration is `input_gain * u + drag * v**2`, solved in closed form.

    The paper prints a positive `drag`. Air resistance is a negative one.
    """

    input_gain: float = 1.0
    drag: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("input_gain", self.input_gain, 1e-9, 1e6)
        check_number("drag", self.drag, -1, 1)

    def _saturation(self, v: float, c: float) -> tuple[float, float]:
        """Return when the speed stops changing, which may be never, and its value then."""
        b = self.drag
        accel = c + b * v * v
        limit = self.max_speed if accel > 0 else self.min_speed
        if accel == 0 or v == limit:
            return 0.0, v
        if accel * (c + b * limit * limit) <= 0:
            return math.inf, limit
        ratio, rate = (limit - v) / (c + b * v * limit), math.sqrt(abs(b * c))
        if rate == 0:
            return ratio, limit
        if b * c > 0:
            return math.atan(rate * ratio) / rate, limit
        return (math.atanh(rate * ratio) / rate if rate * ratio < 1 else math.inf), limit

    def _unsaturated(self, v: float, c: float, t: float) -> tuple[float, float]:
        """Return distance and speed. With y = exp(-drag * x), the equation is linear."""
        b = self.drag
        if abs(b) < 1e-14:
            return v * t + c * t * t / 2, v + c * t
        rate = math.sqrt(abs(b * c))
        if rate == 0:
            even, odd = 0.0, t
        elif b * c > 0:
            even, odd = -2 * math.sin(rate * t / 2) ** 2, math.sin(rate * t) / rate
        elif rate * t > _SETTLED and b < 0:
            return -(rate * t + math.log((1 - b * v / rate) / 2)) / b, -rate / b
        else:
            even, odd = 2 * math.sinh(rate * t / 2) ** 2, math.sinh(rate * t) / rate
        change = even - b * v * odd
        return -math.log1p(change) / b, (v * (1 + even) + c * odd) / (1 + change)

    def advance(self, x: float, v: float, u: float, seconds: float) -> tuple[float, float]:
        c = self.input_gain * u
        until, limit = self._saturation(v, c)
        distance, speed = self._unsaturated(v, c, min(seconds, until))
        if seconds >= until:
            return x + distance + limit * (seconds - until), limit
        return x + distance, min(max(speed, self.min_speed), self.max_speed)

    def time_to(self, x: float, v: float, u: float, target: float) -> float:
        if target <= x:
            return 0.0
        c, distance = self.input_gain * u, target - x
        until, limit = self._saturation(v, c)
        if until < math.inf and (covered := self._unsaturated(v, c, until)[0]) <= distance:
            return until + (distance - covered) / limit
        # Distance is convex or concave in time, so Newton's method closes in from one side.
        time = min(distance / v, until)
        for _ in range(100):
            covered, speed = self._unsaturated(v, c, time)
            if abs(distance - covered) < _EXACT_M * (1 + distance):
                break
            time = min(time + (distance - covered) / speed, until)
        return time


@dataclass(frozen=True, kw_only=True)
class CustomDynamics(Dynamics):
    """Any `acceleration(x, v, u)` that is monotone (Assumption 2), integrated by scipy."""

    acceleration: Callable[[float, float, float], float]

    def _integrate(self, x: float, v: float, u: float, seconds: float, event: Any = None) -> Any:
        from scipy.integrate import solve_ivp  # slow to import, and seldom needed

        def slope(_: float, state: Any) -> tuple[float, float]:
            speed = min(max(state[1], self.min_speed), self.max_speed)
            accel = self.acceleration(state[0], speed, u)
            if not math.isfinite(accel):
                raise IntersafeError(f"acceleration({state[0]}, {speed}, {u}) returned {accel}")
            pinned = speed >= self.max_speed if accel > 0 else speed <= self.min_speed
            return speed, 0.0 if pinned else accel

        # A long step at a speed limit could pass over a stretch where f changes.
        longest = max(1.0 / self.max_speed, seconds / 1000)
        return solve_ivp(
            slope, (0, seconds), (x, v), events=event, rtol=1e-10, atol=1e-10, max_step=longest
        )

    def advance(self, x: float, v: float, u: float, seconds: float) -> tuple[float, float]:
        if seconds <= 0:
            return x, v
        x, v = self._integrate(x, v, u, seconds).y[:, -1].tolist()
        return x, min(max(v, self.min_speed), self.max_speed)

    def time_to(self, x: float, v: float, u: float, target: float) -> float:
        if target <= x:
            return 0.0

        def arrival(_: float, state: Any) -> Any:
            return state[0] - target

        arrival.terminal = True  # type: ignore[attr-defined]
        return float(self._integrate(x, v, u, 1.01 * (target - x) / self.min_speed, arrival).t[-1])
