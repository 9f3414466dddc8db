"""Fill in what a run of format 1 lacks, where its own columns tell. The folder stays as it is."""

from typing import Any

import pandas as pd

from sumo_intersafe.analysis.tallies import KINDS
from sumo_intersafe.thresholds import severity


def from_version_1(summary: dict[str, Any], tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """Change the tables, and return the summary."""
    found = tables["encounters"]
    found["severity"] = list(map(severity, found.kind, found.ttc, found.pet, found.distance))
    tables["clips"]["person"] = False
    kinds = found.kind[found.severity == "serious"]
    by_kind = {kind: int((kinds == kind).sum()) for kind in KINDS}
    return summary | {"serious_near_misses": len(kinds), "serious_by_kind": by_kind}
