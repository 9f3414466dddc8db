"""The options of a supervised run."""

import math
import random
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import TYPE_CHECKING

from sumo_intersafe.errors import IntersafeError, suggestion

if TYPE_CHECKING:
    from sumo_intersafe.policies.interface import Policy

POLICIES = ("supervisor", "observe", "fcfs", "coordinated", "gentle", "warn", "aeb")
UNSHIELDED = ("observe", "warn", "aeb")
ERROR_SHARES = {"overlook": 44.1, "obstructed_view": 7.8, "misjudged_gap": 5.5, "red_light": 6.8}
"""Per cent of junction crashes, after Choi (NHTSA, 2010)."""
_SELDOM = 0.005
"""The share of steps in which a vehicle may find that its permit has run out."""
_LONGEST_GRACE_S = 1.0


def check_number(name: str, value: object, low: float, high: float = math.inf) -> float:
    """Return `value` if it is a finite number in a closed range."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise IntersafeError(f"{name} must be a number, not {value!r}")
    if not (low <= float(value) <= high and math.isfinite(value)):
        allowed = f"from {low:g} to {high:g}" if high < math.inf else f"finite and at least {low:g}"
        raise IntersafeError(f"{name} must be {allowed}, not {value}")
    return float(value)


def check_policy(policy: object) -> None:
    if isinstance(policy, type):
        raise IntersafeError(f"the policy {policy.__name__} is a class; pass an object of it")
    if callable(getattr(policy, "propose", None)) or policy in POLICIES:
        return
    if not isinstance(policy, str):
        raise IntersafeError(f"the policy {policy!r} has no method propose(junction)")
    if not re.fullmatch(r"\w+(\.\w+)*:\w+", policy):
        hint = suggestion(policy, POLICIES)
        raise IntersafeError(f"there is no policy {policy!r}. {hint} Name your own as module:Name.")


def checked_errors(errors: object) -> float | dict[str, float]:
    if not isinstance(errors, Mapping):
        return check_number("errors", errors, 0, 1)
    for kind in errors:
        if kind not in ERROR_SHARES:
            raise IntersafeError(
                f"errors: there is no kind {kind!r}. {suggestion(str(kind), ERROR_SHARES)}"
            )
    chances = {
        kind: check_number(f"errors: {kind}", errors[kind], 0, 1)
        for kind in ERROR_SHARES
        if kind in errors
    }
    if (total := sum(chances.values())) > 1 + 1e-9:
        raise IntersafeError(f"errors: the chances add up to {total:g}, which is more than 1")
    return chances


def can_replace_signals(policy: object) -> bool:
    return policy in ("coordinated", "fcfs") or not isinstance(policy, str) or ":" in policy


def drawn(share: float, seed: int | str, vehicle: str) -> bool:
    """Choose a share of vehicles by seed and id alone; a larger share includes a smaller one."""
    return share >= 1 or (share > 0 and random.Random(f"{seed}/{vehicle}").random() < share)


@dataclass(frozen=True)
class Settings:
    """See `attach` for what each means."""

    policy: "str | Policy" = "supervisor"
    junctions: tuple[str, ...] | None = None
    equipped: float | frozenset[str] | Callable[[str], bool] = 1.0
    position_noise: float = 0.0
    speed_noise: float = 0.0
    clearance: float = 0.15
    patience: float = 20.0
    solver_budget: float = 0.02
    seed: int = 0
    audit: float = 0.0
    """The share of steps that are audited."""
    margin: float = 0.0
    replace_signals: bool = False
    trajectories: bool = False
    comfort: float = 2.5
    reckless: float = 0.0
    errors: float | Mapping[str, float] = 0.0
    warn_ttc: float = 2.5
    aeb_ttc: float = 1.2
    latency: float = 0.0
    packet_loss: float = 0.0
    loss_burst: float = 0.0

    @property
    def policy_name(self) -> str:
        return self.policy if isinstance(self.policy, str) else type(self.policy).__qualname__

    def error_chances(self) -> dict[str, float]:
        """Return the chance of each kind of error at a junction."""
        if isinstance(self.errors, Mapping):
            return {kind: self.errors.get(kind, 0.0) for kind in ERROR_SHARES}
        total = sum(ERROR_SHARES.values())
        return {kind: self.errors * share / total for kind, share in ERROR_SHARES.items()}

    def latency_steps(self, step: float) -> int:
        return math.ceil(self.latency / step - 1e-6)

    def burst_steps(self, step: float) -> int:
        return max(math.ceil(self.loss_burst / step - 1e-6), 1)

    def horizon_steps(self, step: float) -> int:
        """Return how long after its measurement a permit runs out; 0 with a perfect radio.

        It outlasts most runs of lost messages. A longer one would tie up more road.
        """
        if not (self.latency or self.packet_loss):
            return 0
        unrenewed, most = 1 - (1 - self.packet_loss) ** 2, max(round(_LONGEST_GRACE_S / step), 1)
        bursts = next((n for n in range(most) if unrenewed ** (n + 1) < _SELDOM), most)
        return self.latency_steps(step) + 1 + min(bursts * self.burst_steps(step), most)

    def lead_steps(self, step: float) -> int:
        """Return in how many steps a policy's speed is to be reached.

        That is after the latency, and no sooner than the next message is likely to get through.
        """
        renewed = max((1 - self.packet_loss) ** 2, _SELDOM)
        wait = min(math.ceil((1 / renewed - 1) * self.burst_steps(step)), self.horizon_steps(step))
        return 1 + max(self.latency_steps(step), wait)

    def equips(self, vehicle: str) -> bool:
        if isinstance(self.equipped, frozenset):
            return vehicle in self.equipped
        if callable(self.equipped):
            return bool(self.equipped(vehicle))
        return drawn(self.equipped, f"equipped/{self.seed}", vehicle)

    def as_plain_values(self) -> dict[str, object]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        values["policy"] = self.policy_name
        if isinstance(self.equipped, frozenset):
            values["equipped"] = sorted(self.equipped)
        elif callable(self.equipped):
            values["equipped"] = f"function {getattr(self.equipped, '__name__', '')}".strip()
        return values

    def _check_signals(self) -> None:
        if self.replace_signals and not can_replace_signals(self.policy):
            raise IntersafeError(
                f"replace_signals needs the policy coordinated or fcfs, or your own"
                f", not {self.policy!r}"
            )
        if self.replace_signals and self.equipped != 1:
            raise IntersafeError(
                "replace_signals needs every vehicle to be equipped: nothing would stop the others"
            )

    def __post_init__(self) -> None:
        check_policy(self.policy)
        if not (isinstance(self.equipped, frozenset) or callable(self.equipped)):
            object.__setattr__(self, "equipped", check_number("equipped", self.equipped, 0, 1))
        check_number("position_noise", self.position_noise, 0, 10)
        check_number("speed_noise", self.speed_noise, 0, 10)
        check_number("clearance", self.clearance, 0.1, 5)
        check_number("patience", self.patience, 1)
        check_number("audit", self.audit, 0, 1)
        check_number("margin", self.margin, 0, 5)
        check_number("comfort", self.comfort, 0.5, 10)
        check_number("reckless", self.reckless, 0, 1)
        check_number("warn_ttc", self.warn_ttc, 0.1, 4)
        check_number("aeb_ttc", self.aeb_ttc, 0.1, 4)
        check_number("latency", self.latency, 0, 1)
        check_number("packet_loss", self.packet_loss, 0, 1)
        check_number("loss_burst", self.loss_burst, 0, 60)
        object.__setattr__(self, "errors", checked_errors(self.errors))
        self._check_signals()
        check_number("solver_budget", self.solver_budget, 0)
        if not isinstance(self.seed, Integral) or self.seed < 0:
            raise IntersafeError(f"seed must be a whole number of at least 0, not {self.seed!r}")
        for field in fields(self):  # numpy's numbers would not go into the summary
            if field.type in (float, int, bool):
                object.__setattr__(self, field.name, field.type(getattr(self, field.name)))
