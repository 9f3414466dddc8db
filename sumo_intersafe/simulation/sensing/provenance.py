"""What it takes to repeat a run: settings, versions and the hashes of its input."""

import hashlib
import platform
from contextlib import suppress
from dataclasses import asdict
from importlib import metadata
from pathlib import Path
from typing import Any

from sumo_intersafe import __version__
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.backends.options import files
from sumo_intersafe.thresholds import Thresholds

_INPUTS = ("configuration-file", "net-file", "route-files", "additional-files", "load-state")
_OPTIONS = (
    *_INPUTS, "seed", "random", "begin", "end", "scale", "step-method.ballistic",
    "default.action-step-length", "lateral-resolution", "lanechange.duration", "time-to-teleport",
    "collision.action", "collision.check-junctions", "collision.mingap-factor",
)  # fmt: skip


def describe_run(link: Link, settings: Settings, thresholds: Thresholds) -> dict[str, Any]:
    hashes = {}
    for option in _INPUTS:
        for path in files(link.option(option)):
            with suppress(OSError), path.open("rb") as file:
                hashes[str(path)] = hashlib.file_digest(file, "sha256").hexdigest()
    packages = ("ortools", "numba", "numpy", "pyarrow")
    return {
        "scenario": Path(link.option("configuration-file") or link.option("net-file")).name,
        "seed": settings.seed,
        "begin": link.time,
        "step_length": link.step_length,
        "settings": settings.as_plain_values(),
        "thresholds": asdict(thresholds),
        "horizon": thresholds.horizon,
        "sumo_options": {name: link.option(name) for name in _OPTIONS},
        "input_hashes": hashes,
        "versions": {
            "sumo_intersafe": __version__,
            "sumo": link.api.getVersion()[1],
            "python": platform.python_version(),
            **{name: metadata.version(name) for name in packages},
        },
        **dict.fromkeys(
            ("seconds", "collisions", "overrides", "near_misses", "serious_near_misses"), 0
        ),
    }
