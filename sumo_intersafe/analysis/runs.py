"""A run folder as pandas tables."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from sumo_intersafe.analysis.spreadsheets import write_csv
from sumo_intersafe.analysis.tallies import WORST_FIRST, tally, with_rates
from sumo_intersafe.analysis.upgrades import from_version_1
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.recording.folder import network_files, read_summary, read_table
from sumo_intersafe.recording.tables import LARGE, TABLES
from sumo_intersafe.settings import check_number
from sumo_intersafe.spelling import clock
from sumo_intersafe.thresholds import Thresholds, as_thresholds

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from sumo_intersafe.geometry.network import Network

HEADLINES = {
    "collisions": "Collisions at junctions",
    "serious_near_misses": "Serious near misses",
    "people_struck": "People struck",
    "other_collisions": "Other collisions",
    "expected_deaths": "Crashes weighed by risk of death",
    "errors": "Human errors",
    "network_flaws": "Flaws of the network",
    "near_misses": "Near misses",
    "overrides": "Overrides",
    "trips": "Trips",
    "arrived": "Arrived",
    "teleports": "Teleports",
    "mean_delay": "Mean delay (s)",
    "worst_delay": "Worst delay (s)",
    "hard_brakings": "Trips with hard braking",
}
_LATER_HEADLINES = "network_flaws", "expected_deaths", "errors"
_KEEP_THEM = "to keep them all, run with --trajectories or trajectories=True"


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
    entries: pd.DataFrame = field(repr=False)
    signals: pd.DataFrame = field(repr=False)
    flaws: pd.DataFrame = field(repr=False)
    errors: pd.DataFrame = field(repr=False)

    @cached_property
    def trajectories(self) -> pd.DataFrame:
        """It is read when first used, as it can be large. It is empty unless they were kept."""
        return read_table(self.folder, "trajectories", self.summary).to_pandas()

    @cached_property
    def tracks(self) -> pd.DataFrame:
        """Likewise. It covers the whole network."""
        return read_table(self.folder, "tracks", self.summary).to_pandas()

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

    def by_junction(self) -> pd.DataFrame:
        """Return counts, rates and extremes for each junction, the worst first."""
        others = self.collisions, self.overrides, self.entries
        groups = (table.groupby("junction") for table in others)
        names = "collisions", "overrides", "entering"
        table = tally(self.encounters, "junction", **dict(zip(names, groups, strict=True)))
        streets = self.summary.get("streets", {})
        table = with_rates(table).assign(streets=[streets.get(name, "") for name in table.index])
        return table.sort_values(WORST_FIRST, ascending=False)

    def by_movement(self) -> pd.DataFrame:
        """Return the same for each movement. An encounter counts once for each that it involves."""
        found, keys = self.encounters, ["junction", "movement"]
        sides = pd.concat(found.assign(movement=found[f"movement_{side}"]) for side in "ab")
        sides = sides.drop_duplicates(["encounter", "movement"]).reset_index(drop=True)
        table = with_rates(tally(sides, keys, entering=self.entries.groupby(keys)))
        return table.sort_values(WORST_FIRST[1:], ascending=False, kind="stable")

    def by_movement_pair(self) -> pd.DataFrame:
        """Return counts and extremes for each pair of movements, whichever went first."""
        found = self.encounters
        ordered = found.movement_a <= found.movement_b
        pairs = found.assign(
            movement_a=found.movement_a.where(ordered, found.movement_b),
            movement_b=found.movement_b.where(ordered, found.movement_a),
        )
        table = tally(pairs, ["junction", "movement_a", "movement_b", "kind"])
        return table.sort_values(WORST_FIRST[1:], ascending=False, kind="stable")

    def by_time(self, interval: float = 300.0) -> pd.DataFrame:
        """Return the same for each interval of so many seconds, by its start."""
        check_number("interval", interval, 0.001)
        begin, last = (
            self.summary["begin"],
            max(int(-(-self.summary["seconds"] // interval)) - 1, 0),
        )

        def part(rows: pd.DataFrame) -> Any:
            return ((rows.time - begin) // interval).clip(0, last).astype("int64")

        others = {"collisions": self.collisions, "overrides": self.overrides}
        groups = {name: rows.groupby(part(rows)) for name, rows in others.items()}
        table = tally(self.encounters, part(self.encounters), **groups).reindex(range(last + 1))
        counts = table.columns.drop(["least_pet", "least_ttc"])
        table[counts] = table[counts].fillna(0).astype("int64")
        starts = pd.Index(begin + table.index * interval, name="time")
        return table.set_axis(starts).assign(clock=list(map(clock, starts)))

    def needless_overrides(self, plain: "Run") -> pd.DataFrame:
        """Return the overrides in passages that a plain run of the same traffic got through safely.

        That is without a collision or a serious near miss of that vehicle at that junction.
        """
        met = plain.encounters[plain.encounters.severity == "serious"]
        unsafe = {
            passage
            for table in (plain.collisions, met)
            for side in (table.vehicle_a, table.vehicle_b)
            for passage in zip(side, table.junction, strict=True)
        }
        safe = set(zip(plain.entries.vehicle, plain.entries.junction, strict=True)) - unsafe
        passages = zip(self.overrides.vehicle, self.overrides.junction, strict=True)
        return self.overrides.loc[[passage in safe for passage in passages]]

    def to_csv(self, folder: str | os.PathLike[str]) -> None:
        """Write each table for a spreadsheet."""
        for name in TABLES:
            write_csv(getattr(self, name), Path(folder, f"{name}.csv"))

    def to_trj(self, path: str | os.PathLike[str]) -> None:
        """Write the trajectories for the FHWA's SSAM."""
        from sumo_intersafe.analysis.exports import write_trj

        if not self.summary["settings"].get("trajectories"):
            raise IntersafeError(f"{self.folder}: has no trajectories; {_KEEP_THEM}")
        rows = self.tracks
        if rows.empty:  # a folder of format 2 has only the parts at junctions
            rows = self.trajectories.assign(
                lane=self.trajectories.movement.str.extract("(.*?)>")[0]
            )
        write_trj(rows, self._network, Path(path))

    def to_geojson(self, path: str | os.PathLike[str]) -> None:
        """Write the collisions, the near misses and any trajectories for a map."""
        from sumo_intersafe.analysis.exports import write_geojson
        from sumo_intersafe.geometry.earth import to_earth

        if (projection := to_earth(self._network)) is None:
            raise IntersafeError(
                f"{self.folder}: its network has no projection that works, which GeoJSON needs"
            )
        found = self.encounters
        near = found[found.near_miss | (found.severity == "serious")]
        events = {"collision": self.collisions, "near miss": near}
        write_geojson(events, self.trajectories, projection, Path(path))

    def clip(self, encounter: int) -> pd.DataFrame:
        """Return the poses of everyone around an encounter, for some seconds before and after."""
        from sumo_intersafe.recording.clips import AFTER_S, BEFORE_S, RADIUS_M  # loads numba

        events, rows = self.encounters.set_index("encounter"), self.clips
        if encounter not in events.index:
            raise IntersafeError(f"{self.folder}: has no encounter {encounter}")
        if (rows.encounter == encounter).any():
            return rows[rows.encounter == encounter]
        event, rows = events.loc[encounter], self.trajectories
        rows = rows[rows.time.between(event.time - BEFORE_S, event.time + AFTER_S)]
        rows = rows[(rows.x - event.x) ** 2 + (rows.y - event.y) ** 2 < RADIUS_M**2]
        if rows.empty:
            raise IntersafeError(
                f"{self.folder}: has no clip of encounter {encounter}; {_KEEP_THEM}"
            )
        return rows.assign(encounter=encounter).sort_values(["vehicle", "time"])[self.clips.columns]

    @cached_property
    def _network(self) -> "Network":
        from sumo_intersafe.geometry.network import read_network  # loads numba

        return read_network(*(network_files(self.folder) or [self.folder / "network-1.net.xml.gz"]))

    def plot_junction(self, junction: str, ax: "Axes | None" = None) -> Any:
        """Draw a junction with its conflict areas for cars, near misses and collisions."""
        return _plots().hot_spots(self._network, junction, self.encounters, self.collisions, ax)

    def plot_network(self, ax: "Axes | None" = None) -> Any:
        """Draw the whole network, with the serious near misses and collisions of each junction."""
        return _plots().overview(self._network, self.by_junction(), ax)

    def plot_distribution(self, measure: str, ax: "Axes | None" = None) -> Any:
        """Draw a histogram of `pet`, `ttc`, `drac`, `distance` or `delta_v`."""
        threshold, most = self.summary["thresholds"].get(measure), self.summary["horizon"]
        found = self.encounters[self.encounters.severity != "flaw"]
        return _plots().distribution(found, measure, threshold, most, ax)

    def plot_overrides(self, ax: "Axes | None" = None) -> Any:
        """Draw how many overrides began when."""
        begin = self.summary["begin"]
        span = begin, begin + self.summary["seconds"]
        return _plots().overrides_over_time(self.overrides, span, ax)

    def plot_time_space(self, encounter: int, ax: "Axes | None" = None) -> Any:
        """Draw the time-space diagram of an encounter."""
        clip, event = self.clip(encounter), self.encounters.set_index("encounter").loc[encounter]
        return _plots().time_space(event, clip, self.overrides, ax)


def load_run(folder: str | os.PathLike[str], thresholds: Thresholds | str | None = None) -> Run:
    """Open a run, finished or not. `thresholds` judges its near misses anew."""
    path = Path(folder)
    summary, names = read_summary(path), TABLES.keys() - set(LARGE)
    tables = {name: read_table(path, name, summary).to_pandas() for name in sorted(names)}
    if summary["format_version"] == 1:
        summary = from_version_1(summary, tables)
    run = Run(path, summary, **tables)
    return run if thresholds is None else run.with_thresholds(thresholds)


_Given = Run | str | os.PathLike[str]


def names_for(folders: list[Path]) -> list[str]:
    """Name each run by its folder, or by its whole path if that is not enough."""
    names = [folder.resolve().name for folder in folders]
    return names if len(set(names)) == len(names) else list(map(str, folders))


def _summary(run: _Given) -> dict[str, Any]:
    summary = run.summary if isinstance(run, Run) else read_summary(Path(run))
    return (
        summary if isinstance(run, Run) or summary["format_version"] > 1 else load_run(run).summary
    )


def compare_runs(runs: Mapping[str, _Given] | Iterable[_Given]) -> pd.DataFrame:
    """Return the headline figures of runs or run folders, in a row each. Names are optional."""
    if isinstance(runs, Mapping):
        names, given = list(runs), list(runs.values())
    else:
        given = [runs] if isinstance(runs, str) else list(runs)
        names = names_for([run.folder if isinstance(run, Run) else Path(run) for run in given])
    return pd.DataFrame(
        map(_summary, given),
        pd.Index(names, name="run"),
        ["complete", *sorted(HEADLINES, key=_LATER_HEADLINES.__contains__)],
    )
