"""Carry reports to the supervisor and permits back, late and not all of them.

The whole latency is put on the way back. To the vehicles, that is the same as any other split.
"""

import dataclasses
import math
from collections import deque
from collections.abc import Callable, Collection

from sumo_intersafe.control.model.messages import Course, Decision, Habits, Setup, Snapshot
from sumo_intersafe.control.model.records import NONE
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.radio.losses import DOWN, UP, Losses
from sumo_intersafe.simulation.radio.onboard import Message, Onboard, zones


class Radio:
    """Only an equipped vehicle's messages are lost.

    The roadside itself sees the lights, pedestrians and unequipped vehicles, and a vehicle that
    comes into view or leaves it.
    """

    def __init__(
        self, network: Network, supervised: Collection[Junction], settings: Settings, step: float
    ) -> None:
        self.network, self.supervised, self.step = network, supervised, step
        self.latency, self.horizon = settings.latency_steps(step), settings.horizon_steps(step)
        self._lead_s = settings.lead_steps(step) * step
        self.losses, self.setup = Losses(settings, step), Setup()
        self.units: dict[int, Onboard] = {}
        self._tick, self._time = 0, -math.inf
        self._in_flight: deque[tuple[Onboard, Message]] = deque()
        self._unsent: Snapshot | None = None
        self._courses: dict[int, Course] = {}
        self._habits: dict[int, Habits] = {}
        self._new: set[int] = set()
        self._gone: list[int] = []
        """These four hold what the supervisor has yet to hear of."""
        self._supervisors = Decision()

    def carry(self, truth: Snapshot, decide: Callable[[Snapshot], Decision]) -> Decision:
        """Return what the vehicles do in the coming step. Messages are exchanged once a step."""
        is_new, self._time = truth.time != self._time, truth.time
        self._tick += is_new
        self._update_units(truth, self._tick + (not is_new))
        self._unsent = _joined(self._unsent, truth) if self._unsent else truth
        if is_new:
            heard, self._unsent = self._heard(self._unsent), None
            self._supervisors = decide(heard)
            self._send()
        decision = self._carry_out()
        decision.surprises = self._supervisors.surprises if is_new else []
        return decision

    def _update_units(self, truth: Snapshot, tick: int) -> None:
        units, self.setup = self.units, truth.setup or self.setup
        for slot in truth.gone:
            if slot not in self._new:
                self._gone.append(slot)
            self._new.discard(slot)
            for known in units, self._courses, self._habits:
                known.pop(slot, None)
        for course in truth.courses:
            if course.slot in units:
                units[course.slot].change_course(course, tick)
            else:
                units[course.slot] = Onboard(course, self.step, self.horizon)
                self._new.add(course.slot)
            self._courses[course.slot] = course
        for slot in units if truth.setup else (course.slot for course in truth.courses):
            course = units[slot].course
            units[slot].zones = zones(self.network, self.supervised, course, self.setup.apron)
        for slot, habits in truth.habits:
            units[slot].habits = self._habits[slot] = habits
        readings = truth.slots.tolist(), truth.positions.tolist(), truth.speeds.tolist()
        for slot, position, speed in zip(*readings, strict=True):
            unit = units[slot]
            unit.front, unit.speed = unit.course.lane_start + position, speed

    def _is_lost(self, unit: Onboard, way: str) -> bool:
        name = unit.habits.name or str(unit.course.slot)
        return unit.habits.equipped and self.losses.is_lost(name, way, self._time)

    def _heard(self, truth: Snapshot) -> Snapshot:
        positions, courses, habits = truth.positions.copy(), [], []
        for index, slot in enumerate(truth.slots.tolist()):
            if slot not in self._new and self._is_lost(self.units[slot], UP):
                positions[index] = math.nan
                continue
            courses += [self._courses.pop(slot)] if slot in self._courses else []
            habits += [(slot, self._habits.pop(slot))] if slot in self._habits else []
        gone, self._gone, self._new = self._gone, [], set()
        return dataclasses.replace(
            truth, gone=gone, positions=positions, courses=courses, habits=habits
        )

    def _send(self) -> None:
        for permit in self._supervisors.permits:
            unit = self.units[permit.command.slot]
            if not self._is_lost(unit, DOWN):
                braking = max(unit.speed - permit.command.speed, 0.0) / self._lead_s
                message = Message(permit, self._tick, braking, self.units.get(permit.command.other))
                self._in_flight.append((unit, message))
        while self._in_flight and self._in_flight[0][1].measured + self.latency <= self._tick:
            unit, message = self._in_flight.popleft()
            unit.message = message
        for unit in self.units.values():
            unit.keep_time(self._tick)

    def _carry_out(self) -> Decision:
        decision = Decision(
            verdict=self._supervisors.verdict, solver_calls=self._supervisors.solver_calls
        )
        for slot, unit in self.units.items():
            if not unit.habits.equipped:
                continue
            message = unit.message
            if command := unit.command(self.setup):
                other = message.other if message else None
                has_gone = not other or self.units.get(other.course.slot) is not other
                decision.commands.append(command._replace(other=NONE) if has_gone else command)
            if message and message.permit.not_yielding:
                decision.not_yielding.append(slot)
            if unit.keeps_its_lane(self.setup) and self._has_room_beside(unit.course):
                decision.locked.append(slot)
        if decision.commands and decision.verdict == "safe":
            decision.verdict = "bounded"
        return decision

    def _has_room_beside(self, course: Course) -> bool:
        soon = course.path.lanes[course.path.here :][:3]
        edges = self.network.edges
        return self.setup.sublanes or any(one.opposite or len(edges[one.edge]) > 1 for one in soon)


def _joined(earlier: Snapshot, later: Snapshot) -> Snapshot:
    """Add the news of a snapshot that was taken after its step's messages had gone."""
    return dataclasses.replace(
        later,
        new_limits=[*earlier.new_limits, *later.new_limits],
        reshaped=earlier.reshaped or later.reshaped,
        setup=later.setup or earlier.setup,
        lights=[*earlier.lights, *later.lights],
        departures=earlier.departures if later.departures is None else later.departures,
    )
