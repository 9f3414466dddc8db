"""What each policy would prevent: crash modification factors against paired plain runs."""

import math
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sumo_intersafe.analysis import intervals
from sumo_intersafe.analysis.comparisons import varied_settings
from sumo_intersafe.analysis.runs import Run, load_run
from sumo_intersafe.analysis.sweeps import load_experiment, read_manifest
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.settings import check_number

ALL = "all"
_NOT_IN_PLAIN_RUNS = (
    "equipped", "margin", "replace_signals", "comfort", "warn_ttc", "aeb_ttc", "position_noise",
    "speed_noise", "latency", "packet_loss", "loss_burst",
)  # fmt: skip


def _later(run: Run, table: pd.DataFrame, warm_up: float) -> pd.DataFrame:
    return table[(table.time >= run.summary["begin"] + warm_up) & table.junction.notna()]


def _tables(folder: Path, pairs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the events of some pairs of runs, each with the number of its pair."""
    parts: dict[str, list[pd.DataFrame]] = {}
    for number, pair in enumerate(pairs.itertuples()):
        run, plain = (load_run(folder / "runs" / name) for name in (pair.run, pair.run_plain))
        tables = {
            "before": plain.collisions, "after": run.collisions, "entries": run.entries,
            "overrides": run.overrides, "needless": run.needless_overrides(plain),
        }  # fmt: skip
        for name, table in tables.items():
            parts.setdefault(name, []).append(_later(run, table, pair.warm_up).assign(pair=number))
    return {name: pd.concat(own) for name, own in parts.items()}


def _factor(before: pd.DataFrame, after: pd.DataFrame, pairs: int) -> dict[str, Any]:
    old, new = (np.bincount(table.pair, minlength=pairs) for table in (before, after))
    low, high = intervals.of_count_ratio(new, old)
    return {
        "crashes_plain": len(before), "crashes": len(after),
        "cmf": len(after) / len(before) if len(before) else math.nan,
        "cmf_low": low, "cmf_high": high,
        "expected_deaths_plain": before.risk.sum(), "expected_deaths": after.risk.sum(),
    }  # fmt: skip


def _interventions(tables: Mapping[str, pd.DataFrame]) -> dict[str, float]:
    """Several overrides of one vehicle at one junction are one intervention."""
    thousands = len(tables["entries"]) / 1000 or math.nan
    return {
        name: len(tables[table].drop_duplicates(["pair", "vehicle", "junction"])) / thousands
        for name, table in (("interventions", "overrides"), ("needless", "needless"))
    }


def _rows(
    folder: Path, pairs: pd.DataFrame, record: Mapping[str, float]
) -> Iterator[dict[str, Any]]:
    tables, count = _tables(folder, pairs), len(pairs)
    before, after = tables["before"], tables["after"]
    delays = {"delay_plain": pairs.mean_delay_plain.mean(), "delay": pairs.mean_delay.mean()}
    yield {
        "crash_type": ALL,
        "junction": ALL,
        **_factor(before, after, count),
        **_interventions(tables),
        **delays,
    }
    for kind in sorted({*before.crash_type.dropna(), *after.crash_type.dropna()}):
        own = (table[table.crash_type == kind] for table in (before, after))
        yield {"crash_type": kind, "junction": ALL, **_factor(next(own), next(own), count)}
    for junction in sorted({*before.junction, *after.junction, *record}):
        here = {name: table[table.junction == junction] for name, table in tables.items()}
        row = _factor(here["before"], here["after"], count) | _interventions(here)
        if junction in record:
            ends = {"": "cmf", "_low": "cmf_high", "_high": "cmf_low"}
            row |= {
                f"prevented_a_year{end}": record[junction] * (1 - row[of])
                for end, of in ends.items()
            }
        yield {"crash_type": ALL, "junction": junction, **row}


def estimate_benefit(
    folder: str | os.PathLike[str], crash_record: Mapping[str, float] | None = None
) -> pd.DataFrame:
    """Compare each policy of an experiment with `observe`, on the same traffic and errors.

    There is a row for each policy and setting: in all, by `crash_type` and by `junction`.
    `crash_record` has real crashes a year by junction; by default it is the plan's.
    """
    path, table = Path(folder), load_experiment(folder)
    record = read_manifest(path).get("crash_record", {}) if crash_record is None else crash_record
    for junction, crashes in record.items():
        check_number(f"crash_record: {junction}", crashes, 0)
    done, varied = table[table.status == "ok"], varied_settings(table)
    shared = ["seed", *(name for name in varied if name not in _NOT_IN_PLAIN_RUNS)]
    plain = done[done.policy == "observe"].drop_duplicates(shared)
    pairs = done[done.policy != "observe"].merge(plain, on=shared, suffixes=("", "_plain"))
    if pairs.empty:
        raise IntersafeError(
            f"{path}: a benefit needs finished runs of observe and of another policy"
        )
    keys = ["policy", *varied]
    return pd.DataFrame(
        dict(zip(keys, values, strict=True)) | row
        for values, own in pairs.groupby(keys, sort=False, dropna=False)
        for row in _rows(path, own, record)
    )
