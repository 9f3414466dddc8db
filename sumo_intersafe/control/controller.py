"""One step of the supervisor: a snapshot in, a decision out."""

import dataclasses
from typing import Any

import numpy as np

from sumo_intersafe.control.advice.adviser import Adviser
from sumo_intersafe.control.model.messages import Decision, Snapshot
from sumo_intersafe.control.model.model import Model
from sumo_intersafe.control.safety.proposals import Proposals
from sumo_intersafe.control.safety.shield import Shield
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.settings import Settings


class Controller:
    def __init__(
        self, network: Network, supervised: set[Junction], settings: Settings, step: float
    ) -> None:
        self.settings = settings
        self.model = Model(network, supervised, settings, step)
        self.traffic, self.tables = self.model.traffic, self.model.tables
        self.shield = Shield(self.model)
        self.adviser = Adviser(self.shield.view, settings)
        self._proposals: Proposals
        self._random = np.random.default_rng(settings.seed)

    def decide(self, snapshot: Snapshot) -> Decision:
        """A second snapshot of the same time revises the decision, but gets no new advice."""
        again = snapshot.time == self.tables.rules.now
        surprises = self.model.update(self._sense(snapshot))
        view = self.shield.review()
        if again:
            proposals = self._proposals._replace(change_count=0, trades=())
            self._drop_advice_on(proposals, [one.slot for one in snapshot.courses])
        else:
            proposals = self._proposals = self.adviser.propose(view)
        decision = self.shield.decide(proposals, snapshot.lane_wishes)
        decision.surprises, decision.solver_calls = surprises, self.adviser.solver_calls
        if self.adviser.timed_out and decision.verdict != "unsafe":
            decision.verdict = "time_out"
        return decision

    def _drop_advice_on(self, proposals: Proposals, slots: list[int]) -> None:
        """A slot may have gone to another vehicle since the advice was given."""
        rows: Any = self.tables.world.vehicles
        for slot in (slot for slot in slots if slot < len(proposals.requests)):
            proposals.requests[slot] = rows[slot]["request"]
            proposals.reservations[slot] = rows[slot]["reservation"]

    def _sense(self, snapshot: Snapshot) -> Snapshot:
        """Add the errors of the sensors."""
        if not self.tables.rules.noisy:
            return snapshot
        errors = self._random.uniform(-1, 1, (2, len(snapshot.speeds)))
        return dataclasses.replace(
            snapshot,
            positions=snapshot.positions + errors[0] * self.settings.position_noise,
            speeds=snapshot.speeds + errors[1] * self.settings.speed_noise,
        )
