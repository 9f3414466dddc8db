"""A least restrictive intersection safety supervisor for the SUMO traffic simulator."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sumo_intersafe.analysis.runs import compare_runs, load_run
    from sumo_intersafe.analysis.sweeps import load_experiment
    from sumo_intersafe.errors import IntersafeError
    from sumo_intersafe.simulation.supervisor import Supervisor, attach
    from sumo_intersafe.thresholds import Thresholds

__version__ = "0.1.0"
__all__ = [
    "IntersafeError",
    "Supervisor",
    "Thresholds",
    "attach",
    "compare_runs",
    "load_experiment",
    "load_run",
]

# Imported on first use, so that the command line starts without pandas, numba or OR-Tools.
_HOMES = {
    "IntersafeError": "errors",
    "Supervisor": "simulation.supervisor",
    "Thresholds": "thresholds",
    "attach": "simulation.supervisor",
    "compare_runs": "analysis.runs",
    "load_experiment": "analysis.sweeps",
    "load_run": "analysis.runs",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
