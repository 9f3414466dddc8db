"""A run folder as pandas tables."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from sumo_intersafe.analysis.spreadsheets import write_csv
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.recording.folder import network_files, read_summary, read_table
from sumo_intersafe.recording.tables import TABLES
from sumo_intersafe.settings import check_number
from sumo_intersafe.thresholds import Thresholds, as_thresholds

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from sumo_intersafe.geometry.network import Network

HEADLINES = {
    "collisions": "Collisions at junctions",
    "other_collisions": "Other collisions",
    "near_misses": "Near misses",
    "overrides": "Overrides",
    "trips": "Trips",
    "arrived": "Arrived",
    "teleports": "Teleports",
    "mean_delay": "Mean delay (s)",
    "worst_delay": "Worst delay (s)",
}


def _plots() -> ModuleType:
    from sumo_intersafe.analysis import plots  # matplotlib is slow to import

    return plots


@dataclass(frozen=True, eq=False)
class Run:
    """The manual's page on file formats gives each column and its unit."""

    folder: Path
    summary: dict[str, Any] = field(repr=False)
    trips: pd.DataFrame = field(repr=False)
    overrides: pd.DataFrame = field(repr=False)
    encounters: pd.DataFrame = field(repr=False)
    collisions: pd.DataFrame = field(repr=False)
    steps: pd.DataFrame = field(repr=False)
    clips: pd.DataFrame = field(repr=False)

    @property
    def complete(self) -> bool:
        return bool(self.summary["complete"])

    def with_thresholds(self, thresholds: Thresholds | str) -> Self:
        """Return the run with its near misses judged anew. The folder is left as it is."""
        limits, found = as_thresholds(thresholds), self.encounters
        if limits.horizon > (kept := self.summary["horizon"]):
            raise IntersafeError(
                f"{self.folder}: has encounters only up to a TTC or PET of {kept:g} s; "
                "run again with these thresholds"
            )
        near = limits.near_miss(found.kind, found.ttc, found.drac, found.pet, found.distance)
        summary = self.summary | {"thresholds": asdict(limits), "near_misses": int(near.sum())}
        return replace(self, summary=summary, encounters=found.assign(near_miss=near))

    def _tally(self, encounters: Any, **others: Any) -> pd.DataFrame:
        """Take each table grouped by the same key."""
        counts = {"encounters": encounters.size(), "near_misses": encounters.near_miss.sum()}
        counts |= {name: groups.size() for name, groups in others.items()}
        table = pd.DataFrame(counts).fillna(0).astype("int64")
        return table.assign(least_pet=encounters.pet.min(), least_ttc=encounters.ttc.min())

    def by_junction(self) -> pd.DataFrame:
        """Return counts and extremes for each junction, the worst first."""
        groups = {name: getattr(self, name).groupby("junction") for name in _PLACED}
        return self._tally(**groups).sort_values(["collisions", "near_misses"], ascending=False)

    def by_movement_pair(self) -> pd.DataFrame:
        """Return the same for each pair of movements, whichever went first."""
        found = self.encounters
        ordered = found.movement_a <= found.movement_b
        pairs = found.assign(
            movement_a=found.movement_a.where(ordered, found.movement_b),
            movement_b=found.movement_b.where(ordered, found.movement_a),
        )
        table = self._tally(pairs.groupby(["junction", "movement_a", "movement_b", "kind"]))
        return table.sort_values("near_misses", ascending=False, kind="stable")

    def by_time(self, interval: float = 300.0) -> pd.DataFrame:
        """Return the same for each interval of so many seconds, by its start."""
        check_number("interval", interval, 0.001)
        begin, tables = self.summary["begin"], {name: getattr(self, name) for name in _PLACED}
        last = max(int(-(-self.summary["seconds"] // interval)) - 1, 0)
        table = self._tally(**{
            name: rows.groupby(((rows.time - begin) // interval).clip(0, last).astype("int64"))
            for name, rows in tables.items()
        }).reindex(range(last + 1))  # fmt: skip
        counts = ["near_misses", *_PLACED]
        table[counts] = table[counts].fillna(0).astype("int64")
        return table.set_axis(pd.Index(begin + table.index * interval, name="time"))

    def to_csv(self, folder: str | os.PathLike[str]) -> None:
        """Write each table for a spreadsheet."""
        for name in TABLES:
            write_csv(getattr(self, name), Path(folder, f"{name}.csv"))

    @cached_property
    def _network(self) -> "Network":
        from sumo_intersafe.geometry.network import read_network  # loads numba

        return read_network(*(network_files(self.folder) or [self.folder / "network-1.net.xml.gz"]))

    def plot_junction(self, junction: str, ax: "Axes | None" = None) -> Any:
        """Draw a junction with its conflict areas for cars, near misses and collisions."""
        return _plots().hot_spots(self._network, junction, self.encounters, self.collisions, ax)

    def plot_distribution(self, measure: str, ax: "Axes | None" = None) -> Any:
        """Draw a histogram of `pet`, `ttc`, `drac`, `distance` or `delta_v`."""
        threshold, most = self.summary["thresholds"].get(measure), self.summary["horizon"]
        return _plots().distribution(self.encounters, measure, threshold, most, ax)

    def plot_overrides(self, ax: "Axes | None" = None) -> Any:
        """Draw how many overrides began when."""
        begin = self.summary["begin"]
        span = begin, begin + self.summary["seconds"]
        return _plots().overrides_over_time(self.overrides, span, ax)

    def plot_time_space(self, encounter: int, ax: "Axes | None" = None) -> Any:
        """Draw the time-space diagram of one of the encounters in `clips`."""
        clip = self.clips[self.clips.encounter == encounter]
        if clip.empty:
            raise IntersafeError(f"{self.folder}: has no clip of encounter {encounter}")
        event = self.encounters.set_index("encounter").loc[encounter]
        return _plots().time_space(event, clip, self.overrides, ax)


_PLACED = ("encounters", "collisions", "overrides")


def load_run(folder: str | os.PathLike[str], thresholds: Thresholds | str | None = None) -> Run:
    """Open a run, finished or not. `thresholds` judges its near misses anew."""
    path = Path(folder)
    summary = read_summary(path)
    run = Run(path, summary, **{t: read_table(path, t, summary).to_pandas() for t in TABLES})
    return run if thresholds is None else run.with_thresholds(thresholds)


def compare_runs(runs: Mapping[str, Run | str | os.PathLike[str]]) -> pd.DataFrame:
    """Return the headline figures of runs, or of run folders, in a row for each name."""
    rows = [
        run.summary if isinstance(run, Run) else read_summary(Path(run)) for run in runs.values()
    ]
    return pd.DataFrame(rows, pd.Index(list(runs), name="run"), ["complete", *HEADLINES])
