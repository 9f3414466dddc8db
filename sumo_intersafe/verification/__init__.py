"""Ahn and Del Vecchio, Safety Verification and Control for Collision Avoidance at Road
Intersections (arXiv 1612.02795), as a library that needs no simulator."""

from typing import TYPE_CHECKING

from sumo_intersafe.lazy import lazy_exports

if TYPE_CHECKING:
    from sumo_intersafe.verification.algorithm import LeastRestrictiveSupervisor, safe_input
    from sumo_intersafe.verification.approximation import inflated, shrunk
    from sumo_intersafe.verification.bounds import verdict, verify
    from sumo_intersafe.verification.dynamics import CustomDynamics, QuadraticDrag
    from sumo_intersafe.verification.operations import operation_graph
    from sumo_intersafe.verification.state_file import read_state
    from sumo_intersafe.verification.vehicles import ConflictArea, Vehicle, in_bad_set

__all__ = [
    "ConflictArea", "CustomDynamics", "LeastRestrictiveSupervisor", "QuadraticDrag", "Vehicle",
    "in_bad_set", "inflated", "operation_graph", "read_state", "safe_input", "shrunk", "verdict",
    "verify",
]  # fmt: skip

__getattr__ = lazy_exports(
    __name__,
    {
        "algorithm": ["LeastRestrictiveSupervisor", "safe_input"],
        "approximation": ["inflated", "shrunk"],
        "bounds": ["verdict", "verify"],
        "dynamics": ["CustomDynamics", "QuadraticDrag"],
        "operations": ["operation_graph"],
        "state_file": ["read_state"],
        "vehicles": ["ConflictArea", "Vehicle", "in_bad_set"],
    },
)
