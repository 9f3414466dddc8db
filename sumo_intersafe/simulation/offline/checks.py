"""Refuse floating car data that does not fit its network, and name what makes it incomplete."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import shapely

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.geometry.network import Network
from sumo_intersafe.reading import scan_xml, with_includes
from sumo_intersafe.simulation.backends.options import seconds
from sumo_intersafe.simulation.offline.fcd import Sighting

_BESIDE_M = 2.0
_COARSE_S = 1.0
_INSERTED_WITHIN_S = 60.0
_MISSING_SHARE = 0.1
_FILTERS = (
    "device.fcd.explicit", "fcd-output.filter-edges.input-file", "fcd-output.filter-shapes",
)  # fmt: skip


class Checks:
    def __init__(self, fcd: Path, network: Network, options: Mapping[str, str]) -> None:
        """`options` are SUMO's, as far as they are known."""
        self.fcd, self.network, self.options = fcd, network, options
        self._vehicles: set[str] = set()
        self._resized: set[str] = set()

    def check(self, one: Sighting, before: Sighting | None, time: float) -> None:
        if not math.isfinite(one.x + one.y + one.angle + one.speed + one.position + one.offset):
            raise IntersafeError(
                f"{self.fcd}: {one.name!r} has a value that is NaN or infinite at {time:g} s"
            )
        if not (one.person or (before and before.lane == one.lane)):
            self._check_lane(one, time)
        if not (before and before.type == one.type) and one.type.endswith(f"@{one.name}"):
            self._resized.add(one.name)

    def _check_lane(self, one: Sighting, time: float) -> None:
        """A vehicle that stands may be parked beside its lane."""
        self._vehicles.add(one.name)
        lane, net = self.network.lanes.get(one.lane), self.network.files[0]
        if lane is None:
            raise IntersafeError(f"{self.fcd}: has the lane {one.lane!r}, which {net} has not")
        astray = shapely.LineString(lane.shape).distance(shapely.Point(one.x, one.y))
        allowed = lane.width / 2 + _BESIDE_M if one.speed > 0 else 100.0
        if astray > allowed or one.position > lane.length + _BESIDE_M:
            raise IntersafeError(
                f"{self.fcd}: at {time:g} s, {one.name!r} is not on its lane {one.lane!r} as {net} "
                "draws it. Give the network of that run, and write the file without "
                "--fcd-output.geo"
            )

    def step_length(self, period: float) -> float:
        """Return the simulation's own step, or else the time between two samples."""
        return min(seconds(self.options.get("step-length", str(period))), period)

    def _missing(self, demand: list[Path], span: tuple[float, float]) -> int:
        """Count the vehicles that were due well within the span, and the gaps in flows' numbers."""
        due, flows = set[str](), defaultdict[str, set[int]](set)

        def note(tag: str, values: dict[str, str]) -> None:
            with suppress(ValueError):  # a departure may be a word, such as `triggered`
                if tag in ("vehicle", "trip"):
                    if span[0] <= seconds(values.get("depart", "")) < span[1] - _INSERTED_WITHIN_S:
                        due.add(values["id"])
                elif tag == "flow":
                    flows[values["id"]] = set()

        for path in with_includes(demand):
            scan_xml(path, note)
        for name in self._vehicles:
            if (found := re.fullmatch(r"(.*)\.(\d+)", name)) and found[1] in flows:
                flows[found[1]].add(int(found[2]))
        gaps = sum(max(own) - min(own) + 1 - len(own) for own in flows.values() if own)
        return len(due - self._vehicles) + gaps

    def caveats(self, demand: list[Path], span: tuple[float, float], period: float) -> list[str]:
        """Return a sentence for each reason why the figures may differ from a live run's."""
        if not self._vehicles:
            raise IntersafeError(
                f"{self.fcd}: has no vehicle on a lane. A mesoscopic run cannot be measured"
            )
        options, missing, found = self.options, self._missing(demand, span), []
        sampled = [name for name in _FILTERS if options.get(name)]
        sampled += ["device.fcd.probability"] * (
            0 <= float(options.get("device.fcd.probability", 1)) < 1
        )
        if sampled:
            found.append(
                f"The data was written with --{sampled[0]}, so it has only a part of the traffic, "
                "and misses its encounters with the rest."
            )
        elif missing > _MISSING_SHARE * len(self._vehicles):
            found.append(
                f"The data has {len(self._vehicles):,} vehicles, and lacks at least {missing:,} of "
                "the scenario's. If it is a sample of the fleet, it misses most encounters."
            )
        if period > min(self.step_length(period), _COARSE_S) + 1e-6:
            found.append(
                f"The data has a period of {period:g} s, and motion in between is interpolated. "
                "That can both hide and invent near misses. Write it without --device.fcd.period."
            )
        if int(options.get("precision", 2)) < 2:
            found.append(f"The data has a --precision of only {options['precision']} digits.")
        if self._resized:
            found.append(
                f"The type of {len(self._resized):,} road users, such as {min(self._resized)!r}, "
                "was changed in the run. If they were resized, that is not in the data: they are "
                "measured with their first type's size."
            )
        return found
