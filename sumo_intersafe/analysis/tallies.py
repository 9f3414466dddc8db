"""Counts and rates of a run's events, by some key."""

from typing import Any

import pandas as pd

from sumo_intersafe.analysis.intervals import poisson

KINDS = ("crossing", "merging", "following", "pedestrian")
WORST_FIRST = ["collisions", "serious_near_misses", "near_misses"]


def tally(encounters: pd.DataFrame, keys: Any, **others: Any) -> pd.DataFrame:
    """`others` are more tables, grouped by the same key."""
    is_real = encounters.severity != "flaw"
    encounters = encounters.assign(
        pet=encounters.pet.where(is_real), ttc=encounters.ttc.where(is_real)
    )
    serious = encounters.severity == "serious"
    flags = {f"serious_{kind}": serious & (encounters.kind == kind) for kind in KINDS}
    groups = encounters.assign(serious_near_misses=serious, **flags).groupby(keys)
    counts = {name: groups[name].sum() for name in ("serious_near_misses", *flags)}
    counts |= {"encounters": groups.size(), "near_misses": groups.near_miss.sum()}
    counts |= {name: rows.size() for name, rows in others.items()}
    table = pd.DataFrame(counts).fillna(0).astype("int64")
    return table.assign(least_pet=groups.pet.min(), least_ttc=groups.ttc.min())


def with_rates(table: pd.DataFrame) -> pd.DataFrame:
    """Add serious near misses per 1,000 entering vehicles, with a 95 % interval."""
    count, thousands = table.serious_near_misses, table.entering.where(table.entering > 0) / 1000
    low, high = poisson(count.to_numpy())
    return table.assign(
        serious_rate=count / thousands,
        serious_rate_low=low / thousands,
        serious_rate_high=high / thousands,
    )
