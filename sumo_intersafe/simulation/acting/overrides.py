"""Tell, after a step, what was done to each vehicle and why.

Every speed command counts, even one that did not bind: SUMO's drivers do not dawdle under a
command. A lock on lane changes counts in each step in which it cancels a decision of the driver's.
"""

import math
from functools import cache

from traci import constants as tc

from sumo_intersafe.control.controller import Controller
from sumo_intersafe.control.model.messages import Command
from sumo_intersafe.control.model.records import (
    CLEARING,
    CORNER,
    CREEP,
    FALLBACK,
    FULL_RING,
    INF,
    INSERTION,
    INSIDE_MARGIN,
    NONE,
    OBSTACLE,
    PACE,
    PEDESTRIAN,
    PUSH,
    REVERSAL,
    STEADY,
    UNUSED_PERMIT,
)
from sumo_intersafe.geometry.passages import area_name
from sumo_intersafe.recording.episodes import GUARD, Override
from sumo_intersafe.simulation.acting.actuator import LaneActuator, SpeedActuator
from sumo_intersafe.simulation.acting.explanations import (
    Explanation,
    distance_to_conflict,
    explanation,
)
from sumo_intersafe.simulation.sensing.observer import Observer
from sumo_intersafe.simulation.sensing.vehicles import KnownVehicle

_NOTICEABLE_MPS = 1e-3
_JUST_APPEARED_S = 5.0
_LANE_REASONS = {
    0b11: tc.LCA_STRATEGIC, 0b11 << 2: tc.LCA_COOPERATIVE, 0b11 << 4: tc.LCA_SPEEDGAIN,
    0b11 << 6: tc.LCA_KEEPRIGHT, 0b11 << 10: tc.LCA_SUBLANE,
}  # fmt: skip
"""The bits of the lane change mode that allow each of a driver's reasons."""
_CAUSES = {
    CLEARING: "pedestrian",
    CORNER: "pedestrian",
    CREEP: "full ring",
    FULL_RING: "full ring",
    OBSTACLE: "obstacle",
    INSERTION: "insertion",
    REVERSAL: "reversal",
    FALLBACK: "fallback",
    UNUSED_PERMIT: "conflict",
}


@cache
def _reasons_under(mode: int) -> int:
    return int(sum(reason for bits, reason in _LANE_REASONS.items() if mode & bits))


class Witness:
    def __init__(
        self, observer: Observer, controller: Controller, speeds: SpeedActuator, lanes: LaneActuator
    ) -> None:
        self.link, self.observer, self.traffic = speeds.link, observer, controller.traffic
        self._host = controller.adviser.host
        self.speeds, self.lanes = speeds, lanes
        self._last_foes: dict[int, Override] = {}
        """For each slot, the last override for another vehicle's sake."""

    def overrides(self) -> dict[str, Override]:
        speeds, lanes, found = self.speeds, self.lanes, dict[str, Override]()
        if lanes.modes.ours or lanes.locked or lanes.sent_over:
            found = self._of_lanes()
        if speeds.commands or speeds.not_yielding:
            names = [vehicle.name for vehicle in (*speeds.commands, *speeds.not_yielding)]
            self.link.prefetch(["getSpeed"], names)
            found |= {vehicle.name: self._sent_ahead(vehicle) for vehicle in speeds.not_yielding}
            for vehicle, command in speeds.commands.items():
                override = self._with_foe(command, self._of_speed(vehicle, command))
                moved_up = command.action == STEADY and vehicle in speeds.not_yielding
                if vehicle.name not in found or not (moved_up or override.action == GUARD):
                    found[vehicle.name] = override
        return found

    def _slots(self, name: str, override: Override) -> tuple[int, int]:
        known = (self.observer.fleet.vehicles.get(one or "") for one in (name, override.other))
        own, foe = (one.course.slot if one and one.course else NONE for one in known)
        return own, foe

    def explain(self, name: str, override: Override) -> Explanation:
        return explanation(self.traffic, name, override, self._slots(name, override))

    def to_conflict(self, name: str, override: Override) -> tuple[float, float]:
        """Return the distance, and the time at its speed, before the step."""
        slot, foe = self._slots(name, override)
        if slot == NONE:
            return math.nan, math.nan
        distance = distance_to_conflict(self.traffic, slot, foe)
        speed = self.traffic.tables.vehicles[slot].state.speed_high
        return distance, distance / speed if speed > 0 else math.nan

    def _with_foe(self, command: Command, override: Override) -> Override:
        """A driver who is steadied after being let go still has the foe that it was held for."""
        if override.other:
            self._last_foes[command.slot] = override
        elif command.action != STEADY:
            self._last_foes.pop(command.slot, None)
        elif override.cause == "conflict" and (last := self._last_foes.get(command.slot)):
            return override._replace(other=last.other, area=last.area)
        return override

    def _of_speed(self, vehicle: KnownVehicle, command: Command) -> Override:
        wanted = speed = self.link.ask["getSpeed"](vehicle.name)
        if command.action in (PUSH, STEADY):
            own = self.link.api.vehicle.getSpeedWithoutTraCI(vehicle.name)
            wanted = min(own, speed, vehicle.wish.speed if vehicle.wish else INF)
        elif speed > command.speed - _NOTICEABLE_MPS:
            wanted = max(command.wanted, speed)
        other, area = (
            self.observer.by_slot.get(command.other),
            self.traffic.conflicts.areas.get(command.area),
        )
        cause = "conflict" if area else "following" if other else "lane change"
        if command.reason == INSIDE_MARGIN:
            cause = "inside margin"
        elif command.reason in _CAUSES and not other:
            cause = _CAUSES[command.reason]
        elif command.reason == PEDESTRIAN and not other:
            cause = "unsafe: pedestrian" if command.unsafe else "pedestrian"
        elif (
            command.action == PACE
            and not self.traffic.tables.vehicles[command.slot].reservation.planned
        ):
            foe = self._host.foes.get(command.slot, NONE) if self._host else NONE
            return self._describe(vehicle, wanted, speed, "policy", foe, NONE)
        elif command.action == PACE or (command.action == STEADY and not other):
            cause = "schedule" if self.traffic.tables.rules.paced else "conflict"
        elif command.unsafe:
            cause = f"unsafe: {self._why_unsafe(vehicle, other or vehicle)}"
        return self._describe(vehicle, wanted, speed, cause, command.other, command.area)

    def _sent_ahead(self, vehicle: KnownVehicle) -> Override:
        """Describe a driver who was made to stop yielding."""
        assert vehicle.course
        slot, speed = vehicle.course.slot, self.link.ask["getSpeed"](vehicle.name)
        row = self.traffic.tables.vehicles[slot]
        if row.reservation.under_way or (
            self.traffic.tables.rules.paced and row.reservation.time < INF
        ):
            return self._describe(vehicle, speed, speed, "schedule", NONE, NONE)
        held = (command for command in self.speeds.commands.values() if command.other == slot)
        other, area = next(((command.slot, command.area) for command in held), (NONE, NONE))
        wanted = min(row.state.speed_high, speed)
        cause = "pedestrian" if other == NONE and row.state.to_pedestrians < INF else "mutual wait"
        return self._describe(vehicle, wanted, speed, cause, other, area)

    def _of_lanes(self) -> dict[str, Override]:
        lanes = self.lanes
        held = [one for one in lanes.locked if one.steered(self.link.time - self.link.step_length)]
        held += [
            one
            for one in lanes.modes.ours
            if one not in lanes.sent_over and self._lock_took_effect(one)
        ]
        found = {one.name: self._sideways(one, "keep lane", "lane change") for one in held}
        return found | {
            one.name: self._sideways(one, "change lane", "stranded") for one in lanes.sent_over
        }

    def _lock_took_effect(self, vehicle: KnownVehicle) -> bool:
        """Tell whether our mode cancelled something that the driver had decided in this step.

        A decision to stay counts too. Without it, the driver goes on to weigh other reasons.
        """
        reasons = _reasons_under(vehicle.lane_mode & ~self.lanes.modes.ours[vehicle])
        for side in (1, -1, 0) if self.lanes.sublanes else (1, -1):
            decided = self.link.api.vehicle.getLaneChangeState(vehicle.name, side)[0]
            if decided & reasons and decided & (tc.LCA_WANTS_LANECHANGE | tc.LCA_STAY):
                return True
        return False

    def _sideways(self, vehicle: KnownVehicle, action: str, cause: str) -> Override:
        speed = max(self.link.ask["getSpeed"](vehicle.name), 0.0)
        return self._describe(vehicle, speed, speed, cause, NONE, NONE)._replace(action=action)

    def _describe(
        self, vehicle: KnownVehicle, wanted: float, speed: float, cause: str, other: int, area: int
    ) -> Override:
        traffic, partner = self.traffic, self.observer.by_slot.get(other)
        pair, tracked = (
            traffic.conflicts.areas.get(area),
            traffic.tracked.get(vehicle.course.slot) if vehicle.course else None,
        )
        passages = (
            pair or [known.passage for _, known in tracked.itinerary.passages] if tracked else pair
        )
        action = "brake" if speed < wanted else "accelerate"
        if abs(wanted - speed) < _NOTICEABLE_MPS:
            action, wanted = GUARD, speed
        return Override(
            action, wanted, speed, cause, partner.name if partner else None,
            passages[0].junction.id if passages else None, area_name(*pair) if pair else None,
        )  # fmt: skip

    def _why_unsafe(self, vehicle: KnownVehicle, other: KnownVehicle) -> str:
        time, how = max(vehicle.appeared, other.appeared)
        if self.link.time - time < _JUST_APPEARED_S:
            return how
        return "change of course" if other.equipped and not other.remote else "unequipped"
