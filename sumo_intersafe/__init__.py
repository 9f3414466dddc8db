"""A least restrictive intersection safety supervisor for the SUMO traffic simulator."""

from typing import TYPE_CHECKING

from sumo_intersafe.lazy import lazy_exports

if TYPE_CHECKING:
    from sumo_intersafe.analysis.benefit import estimate_benefit
    from sumo_intersafe.analysis.comparisons import compare_policies
    from sumo_intersafe.analysis.runs import compare_runs, load_run
    from sumo_intersafe.analysis.sweeps import load_experiment
    from sumo_intersafe.errors import IntersafeError
    from sumo_intersafe.simulation.running.supervisor import Supervisor, attach
    from sumo_intersafe.thresholds import Thresholds

__version__ = "0.3.0"
__all__ = [
    "IntersafeError",
    "Supervisor",
    "Thresholds",
    "attach",
    "compare_policies",
    "compare_runs",
    "estimate_benefit",
    "load_experiment",
    "load_run",
]

__getattr__ = lazy_exports(
    __name__,
    {
        "analysis.benefit": ["estimate_benefit"],
        "analysis.comparisons": ["compare_policies"],
        "analysis.runs": ["compare_runs", "load_run"],
        "analysis.sweeps": ["load_experiment"],
        "errors": ["IntersafeError"],
        "simulation.running.supervisor": ["Supervisor", "attach"],
        "thresholds": ["Thresholds"],
    },
)
