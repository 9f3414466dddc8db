"""Set the pedestrians at each junction against the vehicles that have a place there."""

from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np

from sumo_intersafe.compiled import Array, load
from sumo_intersafe.control.model.conflicts import KnownPassage, Visit
from sumo_intersafe.control.model.messages import Walks
from sumo_intersafe.control.model.reach import mark_reach
from sumo_intersafe.control.model.records import Walk
from sumo_intersafe.control.model.visits import Traffic
from sumo_intersafe.geometry.kerbs import kerbs_swept
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.geometry.outlines import outline
from sumo_intersafe.geometry.overlaps import drawn_over
from sumo_intersafe.rows import Table, new_table, table_over

_SHRUNK = 0.985
_NUMBER = list(Walk.__annotations__).index("number")
_NOTES = _NUMBER + 1
"""From this column on, a `Walk` holds the model's own notes, which last from step to step."""


class PedestrianModel:
    def __init__(self, traffic: Traffic, network: Network) -> None:
        self.traffic, self.network = traffic, network
        self._sweeps = lru_cache(maxsize=2048)(self._describe)
        self._rows = np.zeros((0, len(Walk.__annotations__)))
        self._junctions: tuple[tuple[Junction, int, int], ...] = ()
        self._tables: list[tuple[Junction, Table[Walk]]] = []

    def take_in(self, walks: Walks) -> None:
        if walks.junctions is not self._junctions:
            self._lay_out(walks)
        self._rows[:, :_NOTES] = walks.rows[:, :_NOTES]
        for junction, table in self._tables:
            self._meet_at(junction, table)

    def _lay_out(self, walks: Walks) -> None:
        """Make new tables, and carry the notes over to them."""
        noted = self._rows[self._rows[:, _NOTES:].any(axis=1)]
        self._rows, self._junctions = walks.rows.copy(), walks.junctions
        new, old = np.nonzero(self._rows[:, _NUMBER, None] == noted[:, _NUMBER])
        self._rows[new] = noted[old]
        self._tables = [
            (junction, table_over(Walk, self._rows[start:end]))
            for junction, start, end in walks.junctions
        ]

    def _meet_at(self, junction: Junction, walks: Table[Walk]) -> None:
        visits_at = self.traffic.conflicts.visits_at
        own = visits_at(junction)
        self._meet(own, walks, False)
        if others := drawn_over(junction):
            slots = {visit.slot for visit in own}
            visits = [one for other in others for one in visits_at(other) if one.slot not in slots]
            self._meet(visits, walks, True)

    def _meet(self, visits: list[Visit], walks: Table[Walk], foreign: bool) -> None:
        world = self.traffic.tables.world
        rules, vehicles, reach = world.rules, world.vehicles, world.reach
        for slot, line, known in visits:
            parts, shape = self._sweeps(known, foreign)
            for part in parts:
                self._mark(rules, vehicles, reach, slot, line, part, shape, walks)

    def _describe(
        self, known: KnownPassage, foreign: bool
    ) -> tuple[tuple[Array, ...], tuple[float, ...]]:
        """Return the poses of each part, and the other fields of its `Sweep`."""
        passage = known.passage
        if passage.prospective:
            return (), ()
        limit = min(lane.speed for lane in passage.lanes[passage.approach :][:2])
        numbers = (
            -passage.apron,
            passage.body.width,
            limit,
            passage.waiting_places[-1],
            known.cleared,
        )
        cuts_corner, mounts_kerb = kerbs_swept(self.network, passage)
        via = passage.movement.via if passage.movement else ()
        lags = any(lane.drawn_length < _SHRUNK * lane.length for lane in via)
        flags = cuts_corner, mounts_kerb or foreign, foreign, lags
        return outline(passage).parts, (*map(float, numbers), *flags)

    @cached_property
    def _mark(self) -> Callable[..., None]:
        """Compiled only for a simulation that has pedestrians."""
        world, shape = self.traffic.tables.world, (*[0.0] * 5, *[False] * 4)
        tables = world.rules, world.vehicles, world.reach
        return load(mark_reach, *tables, 0, 0.0, np.zeros((2, 2)), shape, new_table(Walk, 0))
