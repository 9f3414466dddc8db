"""Read an experiment plan, and list its runs."""

import math
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, fields
from itertools import product
from pathlib import Path
from typing import Any

from sumo_intersafe.errors import IntersafeError, suggestion
from sumo_intersafe.experiments.counts.hints import Hints
from sumo_intersafe.experiments.fleets import VEHICLE_TYPES
from sumo_intersafe.reading import check_nesting, read_text
from sumo_intersafe.settings import (
    ERROR_SHARES,
    POLICIES,
    UNSHIELDED,
    Settings,
    can_replace_signals,
    check_number,
    checked_errors,
)
from sumo_intersafe.spelling import known_keys, plain_word, to_chances, to_number
from sumo_intersafe.thresholds import PRESETS

FORMAT_VERSION = 1
MAX_RUNS = 100_000
BASELINES = ("priority", "allway_stop", "fixed_time", "actuated")
TURNS = ("left", "straight", "right")

Point = dict[str, Any]
"""One run's settings, as plain values."""
_Reader = Callable[[Any, str], Any]


def _number(low: float, high: float = math.inf) -> _Reader:
    return lambda value, key: check_number(key, to_number(value, key), low, high)


def _whole(value: Any, key: str) -> int:
    number = _number(0, 2**31 - 1)(value, key)
    if not number.is_integer():
        raise IntersafeError(f"{key} must be a whole number, not {value!r}")
    return int(number)


def _text(value: Any, key: str) -> str:
    if not isinstance(value, str | int) or isinstance(value, bool) or "\0" in str(value):
        raise IntersafeError(f"{key} must be text, not {value!r}")
    if not str(value).strip():
        raise IntersafeError(f"{key} is empty")
    return str(value).strip()


def _flag(value: Any, key: str) -> bool:
    if (word := plain_word(value)) not in ("true", "false", "yes", "no"):
        raise IntersafeError(f"{key} must be true or false, not {value!r}")
    return word in ("true", "yes")


def _one_of(*names: str) -> _Reader:
    def read(value: Any, key: str) -> str:
        if (word := plain_word(value).replace("all_way", "allway")) not in names:
            raise IntersafeError(f"{key}: there is no {value!r}. {suggestion(word, names)}")
        return word

    return read


def _policy(value: Any, key: str) -> str:
    is_own = isinstance(value, str) and ":" in value
    return _text(value, key) if is_own else str(_one_of(*POLICIES, *BASELINES)(value, key))


def _shares(*names: str) -> _Reader:
    """Read a table of shares into text such as `car=0.9 bus=0.1`, which suits a table's cell."""

    def read(value: Any, key: str) -> str:
        given = known_keys(value, names, key)
        shares = {
            name: _number(0)(given[name], f"{key}: {name}") for name in names if name in given
        }
        total = sum(shares.values())
        if min(abs(total - 1), abs(total / 100 - 1)) > 0.011:
            raise IntersafeError(f"{key}: the shares add up to {total:g}, not to 1 or 100")
        return " ".join(f"{name}={share / total:.6g}" for name, share in shares.items())

    return read


def shares_of(text: str) -> dict[str, float]:
    return {name: float(share) for name, share in (part.split("=") for part in text.split())}


def _profile(value: Any, key: str) -> str:
    factors = [_number(0, 100)(factor, key) for factor in value] if isinstance(value, list) else []
    if not any(factors):
        raise IntersafeError(f"{key} must be a list of factors, such as [1, 2, 1]")
    return " ".join(f"{factor:g}" for factor in factors)


def _errors(value: Any, key: str) -> float | str:
    """Read a chance, or a table of them into text such as `overlook=0.02`."""
    if not isinstance(value, dict):
        return float(_number(0, 1)(value, key))
    given = known_keys(value, ERROR_SHARES, key)
    chances = {
        kind: to_number(given[kind], f"{key}: {kind}") for kind in ERROR_SHARES if kind in given
    }
    checked_errors(chances)
    return " ".join(f"{kind}={chance:g}" for kind, chance in chances.items())


def _crash_record(value: Any, key: str) -> dict[str, float]:
    if not isinstance(value, dict):
        raise IntersafeError(f"{key} must be a table of junctions and their crashes a year")
    return {
        junction: _number(0)(crashes, f"{key}: {junction}") for junction, crashes in value.items()
    }


def _labels(value: Any, key: str) -> dict[str, str]:
    if not isinstance(value, dict):
        raise IntersafeError(f'{key} must be a table, such as {{ A = "north" }}')
    return {text: _text(meaning, f"{key}: {text}") for text, meaning in value.items()}


def _baseline(value: Any, key: str) -> Point:
    """Read a policy's name, or a table of settings."""
    names = _SWEPT.keys() - {"seed"}
    given = known_keys({"policy": value} if isinstance(value, str) else value, names, key)
    return {name: _SWEPT[name][0](own, f"{key}: {name}") for name, own in given.items()}


# Each key's reader and default. Those that are swept take one value or a list.
_SWEPT: dict[str, tuple[_Reader, Any]] = {
    "network": (_text, None),
    "scenario": (_text, None),
    "counts": (_text, None),
    "volume": (_number(1, 1e5), None),
    "scale": (_number(0.001, 100), None),
    "turn_split": (_shares(*TURNS), None),
    "fleet": (_shares(*VEHICLE_TYPES), None),
    "policy": (_policy, "supervisor"),
    "reckless": (_number(0, 1), 0.0),
    "equipped": (_number(0, 1), 1.0),
    "position_noise": (_number(0, 10), 0.0),
    "speed_noise": (_number(0, 10), 0.0),
    "margin": (_number(0, 5), 0.0),
    "replace_signals": (_flag, False),
    "pedestrians": (_number(0, 1e5), 0.0),
    "comfort": (_number(0.5, 10), None),
    "errors": (_errors, None),
    "warn_ttc": (_number(0.1, 4), None),
    "aeb_ttc": (_number(0.1, 4), None),
    "latency": (_number(0, 1), 0.0),
    "packet_loss": (_number(0, 1), 0.0),
    "loss_burst": (_number(0, 60), 0.0),
    "seed": (_whole, 1),
}
_FIXED: dict[str, tuple[_Reader, Any]] = {
    "junction": (_text, None),
    "peak": (_profile, None),
    "seconds": (_number(1, 1e6), None),
    "warm_up": (_number(0, 1e6), 60.0),
    "step_length": (_number(0.001, 10), None),
    "thresholds": (_one_of(*PRESETS), "ssm"),
    "trajectories": (_flag, False),
}
_OTHER: dict[str, tuple[_Reader, Any]] = {
    "format_version": (_whole, FORMAT_VERSION),
    "timeout": (_number(0.001), 3600.0),
    "baseline_reckless": (_number(0, 1), 0.0),
    "baseline": (_baseline, None),
    "crash_record": (_crash_record, {}),
    "counts_interval": (_number(0.01, 1e6), None),
    "counts_labels": (_labels, {}),
    "counts_sheet": (_text, None),
    "counts_site": (_text, None),
}
_GENERATED = ("counts", "volume", "turn_split", "fleet", "peak", "pedestrians")
_RADIO = ("latency", "packet_loss", "loss_burst")
_OPTIONAL = (
    *_RADIO,
    "margin",
    "replace_signals",
    "pedestrians",
    "trajectories",
    "comfort",
    "errors",
    "warn_ttc",
    "aeb_ttc",
)
_OF_ONE_POLICY = {"comfort": "gentle", "warn_ttc": "warn", "aeb_ttc": "aeb"}


@dataclass(frozen=True)
class Plan:
    path: Path
    points: list[Point]
    timeout: float
    hints: Hints
    baseline: Point | None
    """The settings that the report compares all others with."""
    crash_record: dict[str, float]
    """Real crashes a year, by junction."""


def _check_demand(given: dict[str, Any]) -> None:
    if ("network" in given) == ("scenario" in given):
        raise IntersafeError("give either network or scenario")
    if "scenario" in given and (extra := [key for key in _GENERATED if key in given]):
        raise IntersafeError(f"{extra[0]} goes with network; a scenario's demand takes scale")
    if "network" in given and "volume" not in given and "counts" not in given:
        raise IntersafeError("a network needs demand: give volume or counts")
    if "counts" not in given and (extra := [key for key in given if key.startswith("counts_")]):
        raise IntersafeError(f"{extra[0]} goes with counts")
    if "counts" in given and "turn_split" in given:
        raise IntersafeError("counts give the turns already; leave out turn_split")


def _points(given: dict[str, Any], baseline_reckless: float) -> list[Point]:
    axes = {}
    for key, (read, default) in _SWEPT.items():
        values = given[key] if isinstance(given.get(key), list) else [given.get(key)]
        axes[key] = list(dict.fromkeys(read(v, key) for v in values)) if key in given else [default]
        if not values:
            raise IntersafeError(f"{key} is an empty list")
    if (count := math.prod(map(len, axes.values()))) > MAX_RUNS:
        raise IntersafeError(f"{count:,} runs are over the limit of {MAX_RUNS:,}")
    fixed = {k: read(given[k], k) if k in given else v for k, (read, v) in _FIXED.items()}
    points = {}
    for combination in product(*axes.values()):
        point = dict(zip(axes, combination, strict=True)) | fixed
        if point["policy"] in BASELINES:
            point["reckless"] = baseline_reckless
        if point["policy"] in (*BASELINES, *UNSHIELDED):
            point["margin"] = 0.0
        if point["policy"] in (*BASELINES, "observe"):
            point |= dict.fromkeys(_RADIO, 0.0)
        point |= {key: None for key, policy in _OF_ONE_POLICY.items() if policy != point["policy"]}
        if not can_replace_signals(point["policy"]):
            point["replace_signals"] = False
        settings_of(point)
        points[tuple(point.values())] = point
    if any(axes["replace_signals"]) and not any(p["replace_signals"] for p in points.values()):
        raise IntersafeError("replace_signals needs the policy coordinated or fcfs, or your own")
    return list(points.values())


def settings_of(point: Point) -> Settings:
    names = "equipped", "position_noise", "speed_noise", "margin", "replace_signals", "trajectories"
    policy = "observe" if point["policy"] in BASELINES else point["policy"]
    given = {
        name: point[name] for name in (*names, *_RADIO, *_OF_ONE_POLICY) if point[name] is not None
    }
    return Settings(policy, errors=to_chances(str(point["errors"] or 0), "errors"), **given)


def identifying(point: Point) -> Point:
    """Leave out the options that are off, so that a run keeps its id when a release adds one."""
    return {key: value for key, value in point.items() if value or key not in _OPTIONAL}


def read_plan(path: Path) -> Plan:
    check_nesting(path, text := read_text(path, legacy=True))
    try:
        given = known_keys(
            tomllib.loads(text.replace("\N{NO-BREAK SPACE}", " ")),
            [*_SWEPT, *_FIXED, *_OTHER],
            "the plan",
        )
        other = {k: read(given[k], k) if k in given else v for k, (read, v) in _OTHER.items()}
        if other["format_version"] != FORMAT_VERSION:
            raise IntersafeError(f"format_version must be {FORMAT_VERSION} for this release")
        _check_demand(given)
        points, baseline = _points(given, other["baseline_reckless"]), other["baseline"]
        if baseline and not any(baseline.items() <= point.items() for point in points):
            raise IntersafeError("baseline: no run of the plan has these settings")
        hints = Hints(*(other[f"counts_{one.name}"] for one in fields(Hints)))
        return Plan(path, points, other["timeout"], hints, baseline, other["crash_record"])
    except ValueError as error:
        kind = "" if isinstance(error, IntersafeError) else "not valid TOML: "
        raise IntersafeError(f"{path}: {kind}{error}") from None
