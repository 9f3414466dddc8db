"""Read the vehicles that may matter now into a snapshot. The rest are left until they could."""

import heapq
import math
from collections import defaultdict, deque
from collections.abc import Sequence
from itertools import compress, count
from operator import ne
from typing import Any

import numpy as np

from sumo_intersafe.control.model.messages import Course, Habits, Snapshot
from sumo_intersafe.control.model.tracked import VIEW_PAST_JUNCTION_M
from sumo_intersafe.geometry.network import Lane
from sumo_intersafe.geometry.paths import forget_links
from sumo_intersafe.simulation.sensing.courses import Navigator
from sumo_intersafe.simulation.sensing.fleet import Fleet
from sumo_intersafe.simulation.sensing.roads import Roads
from sumo_intersafe.simulation.sensing.sleep import idle_seconds
from sumo_intersafe.simulation.sensing.surprises import Surprises
from sumo_intersafe.simulation.sensing.vehicles import KnownVehicle

_LEAST_REST_S = 1.0
_ROUTE_CHECK_STEPS = 50
"""Routes are read this seldom, as a backstop, while nothing in SUMO is set to change them."""
_REMOTE_S = 1.0
"""A vehicle that has not been placed for this long is SUMO's own again."""


class Observer:
    def __init__(self, fleet: Fleet, roads: Roads, surprises: Surprises, early: float) -> None:
        """Vehicles come into view `early` metres before a junction at the latest."""
        self.link, self.network, self.fleet = fleet.link, fleet.network, fleet
        self.roads, self.surprises, self.early = roads, surprises, early
        self.navigator = Navigator(roads, fleet)
        self._lag = self.link.step_length * (
            1 + fleet.settings.horizon_steps(self.link.step_length)
        )
        self.by_slot: dict[int, KnownVehicle] = {}
        self._getters = ["getLaneID", "getRouteID"]
        self._getters += ["getLateralLanePosition"] * self.navigator.lateral
        # The vehicles in view, with what each of the getters last said of them.
        self._names: list[str] = []
        self._known: list[list[Any]] = [[] for _ in self._getters]
        self._slots = np.zeros(0, np.int64)
        self._slot_list: list[int] = []
        self._free_slots: list[int] = []
        self._resting: deque[tuple[float, int]] = deque()
        """Slots that are free once their vehicles' margins have run out, and when that is."""
        self._overtakers: dict[KnownVehicle, float] = {}
        self._step = 0
        self._due: defaultdict[int, list[KnownVehicle]] = defaultdict(list)
        self._changed = dict.fromkeys(self.link.vehicles(), "late attach")
        """The vehicles to read anew, with how each got where it is if it did not drive there."""
        self._remote: dict[KnownVehicle, float] = {}
        self._drivers: dict[KnownVehicle, None] = {}
        self._tailgaters: set[KnownVehicle] = set()
        self._gone: list[int] = []
        self._listed = False

    def vehicle_changed(self, name: str, jumped: bool = False) -> None:
        self._changed[name] = "moved" if jumped else self._changed.get(name, "")

    def note_events(self) -> None:
        events = self.link.events
        for names, how in (events.departed, "inserted"), (events.teleported, "teleported"):
            for name in names:
                self._changed[name] = how

    def placed_remotely(self, vehicle: KnownVehicle) -> None:
        self._remote[vehicle] = self.link.time + max(_REMOTE_S, 2 * self.link.step_length)
        if not vehicle.remote:
            vehicle.remote = self.fleet.reroutes = True
            self.vehicle_changed(vehicle.name, jumped=True)
            self.read_offsets()

    def read_offsets(self) -> None:
        """From now on, expect vehicles off the middle of their lanes."""
        if not self.navigator.lateral:
            self.navigator.lateral = True
            self._getters.append("getLateralLanePosition")
            self._known.append([0] * len(self._names))

    def driver_changed(self, vehicle: KnownVehicle) -> None:
        self._drivers[vehicle] = None
        if vehicle.keeps_to_limits:
            self._tailgaters.discard(vehicle)
        elif vehicle not in self._tailgaters:
            # It may run into anyone, anywhere, so everyone must be in view.
            for other in () if self._tailgaters else self.fleet.vehicles.values():
                self._look_at(other, 0)
            self._tailgaters.add(vehicle)
            self._look_at(vehicle, 0)

    def look(self) -> Snapshot:
        new_limits, reshaped = self._take_in_roads()
        for vehicle in [vehicle for vehicle, end in self._remote.items() if end < self.link.time]:
            del self._remote[vehicle]
            vehicle.remote = False
            self.vehicle_changed(vehicle.name, jumped=True)
        if self._changed:
            self._take_in_changes()
        for vehicle in self._due.pop(self._step, ()):
            if vehicle.next_look == self._step and self.fleet.vehicles.get(vehicle.name) is vehicle:
                self._review(vehicle)
        courses = self._update_paths()
        if not self._listed:
            self._slots, self._listed = np.array(self._slot_list, np.int64), True
        numbers, names = self.link.numbers, self._names
        snapshot = Snapshot(
            self.link.time, self._slots, numbers("getLanePosition", names),
            numbers("getSpeed", names), self._gone, courses,
            self._update_habits() if self._drivers else [],
            [(lane.number, lane.speed) for lane in new_limits], reshaped,
        )  # fmt: skip
        for vehicle, length in self._overtakers.items():  # SUMO counts along the oncoming lane
            index = names.index(vehicle.name)
            snapshot.positions[index] = length - snapshot.positions[index]
        self._gone, self._step = [], self._step + 1
        while self._resting and self._resting[0][0] < self.link.time:
            heapq.heappush(self._free_slots, self._resting.popleft()[1])
        return snapshot

    def _take_in_roads(self) -> tuple[Sequence[Lane], bool]:
        new_limits, reshaped = self.roads.new_limits(), self.roads.reshaped
        for vehicle in self.fleet.vehicles.values() if new_limits else ():
            if vehicle.asleep_on in new_limits:
                self._look_at(vehicle, 0)
        if reshaped:
            self.roads.reshaped = False
            forget_links()
            self._look_at_all()
        return new_limits, reshaped

    def _look_at_all(self) -> None:
        self._known[0] = [""] * len(self._names)
        for vehicle in self.fleet.vehicles.values():
            self._look_at(vehicle, 0)

    def _take_in_changes(self) -> None:
        link, fleet = self.link, self.fleet
        fleet.check_integration()
        changed, self._changed = self._changed, {}
        for name, how in changed.items():
            try:
                if vehicle := fleet.vehicles.get(name):
                    fleet.reread(vehicle)
                vehicle = vehicle or fleet.get(name)
            except link.error as error:  # it may have arrived at once
                link.raise_unless_gone(error, name)
                continue
            if how or not self._stays_on_course(vehicle):
                self._drop(vehicle)
            if how:
                vehicle.appeared, vehicle.asleep_on = (link.time, how), None
            self._look_at(vehicle, 0)
            self.driver_changed(vehicle)
            if self.navigator.widen_for(vehicle.kind.body):
                self._look_at_all()

    def _stays_on_course(self, vehicle: KnownVehicle) -> bool:
        """After a change, have the path made anew."""
        if vehicle.course:
            self._known[0][self._names.index(vehicle.name)] = ""
        return bool(vehicle.course)

    def forget(self, name: str) -> KnownVehicle | None:
        self._changed.pop(name, None)
        if vehicle := self.fleet.forget(name):
            self._drop(vehicle)
            self._tailgaters.discard(vehicle)
            self._remote.pop(vehicle, None)
        return vehicle

    def _look_at(self, vehicle: KnownVehicle, after_steps: int) -> None:
        vehicle.next_look = self._step + after_steps
        self._due[vehicle.next_look].append(vehicle)

    def _vacate(self, vehicle: KnownVehicle) -> None:
        if vehicle.course:
            slot, vehicle.course = vehicle.course.slot, None
            del self.by_slot[slot]
            self._gone.append(slot)
            if margin := self.fleet.settings.margin:
                self._resting.append((self.link.time + margin + 2 * self.link.step_length, slot))
            else:
                heapq.heappush(self._free_slots, slot)
        self._listed = False

    def _drop(self, vehicle: KnownVehicle) -> None:
        if vehicle.in_view:
            index, vehicle.in_view = self._names.index(vehicle.name), False
            del self._names[index], self._slot_list[index]
            for column in self._known:
                del column[index]
            self._overtakers.pop(vehicle, None)
            self._vacate(vehicle)

    def _review(self, vehicle: KnownVehicle) -> None:
        """Bring a vehicle into view, or take it out for as long as it cannot matter."""
        name, ask = vehicle.name, self.link.ask
        second = max(round(_LEAST_REST_S / self.link.step_length), 1)
        try:
            lane = self.network.lanes.get(ask["getLaneID"](name))
        except self.link.error as error:  # no list tells if SUMO gives up on inserting it
            self.link.raise_unless_gone(error, name)
            self.forget(name)
            return
        if lane is None:  # parked, teleporting or not yet inserted
            vehicle.asleep_on = None
            self._drop(vehicle)
            self._look_at(vehicle, 1)
            return
        position, rest = ask["getLanePosition"](name), 0
        self._check_wake_up(vehicle, lane, position)
        hidden_from = vehicle.kind.body.length + self.navigator.apron + VIEW_PAST_JUNCTION_M
        watched = lane.internal or lane.opposite or lane.two_way or self._tailgaters
        if not watched and (position > hidden_from or not lane.incoming):
            rest = self._idle_steps(vehicle, lane, position)
        if rest >= (second if vehicle.course else second // 2 + 1):
            self._drop(vehicle)
            self._look_at(vehicle, rest)
            vehicle.asleep_on = lane
            return
        if not vehicle.in_view:
            vehicle.in_view = True
            self._names.append(vehicle.name)
            self._slot_list.append(-1)
            for column in self._known:
                column.append("")
        vehicle.next_look = -1
        if position < hidden_from < lane.length - 2 * self.navigator.apron:
            seconds = (hidden_from - position) / max(lane.speed, 1.0)
            self._look_at(vehicle, math.ceil(max(seconds, 1.0) * second))

    def _idle_steps(self, vehicle: KnownVehicle, lane: Lane, position: float) -> int:
        link, room = self.link, lane.length - position - self.navigator.apron
        speed = link.ask["getSpeed"](vehicle.name)
        allowed = link.api.vehicle.getAllowedSpeed(vehicle.name)
        seconds = idle_seconds(vehicle.kind.limits, room, speed, allowed, self._lag, self.early)
        return int(seconds / link.step_length)

    def _check_wake_up(self, vehicle: KnownVehicle, lane: Lane, position: float) -> None:
        slept_on, vehicle.asleep_on = vehicle.asleep_on, None
        if slept_on and (
            lane.edge != slept_on.edge or position > lane.length - self.navigator.apron
        ):
            self.surprises.note("seen late", vehicle.name, self.link.time)
            vehicle.appeared = self.link.time, "moved"
            self.fleet.reread(vehicle)

    def _update_paths(self) -> list[Course]:
        read, names = self.link.read, self._names
        fresh_routes = self.fleet.reroutes or self._step % _ROUTE_CHECK_STEPS == 0
        wanted = [getter for getter in self._getters if fresh_routes or getter != "getRouteID"]
        self.link.prefetch([*wanted, "getLanePosition", "getSpeed"], names)
        now = [
            read("getLaneID", names),
            read("getRouteID", names) if fresh_routes else self._known[1],
        ]
        if self.navigator.lateral:
            now.append(
                list(map(self.navigator.lateral_step, read("getLateralLanePosition", names)))
            )
        if now == self._known:
            return []
        known, self._known, courses, others = self._known, now, [], []
        only_lanes = known[1:] == now[1:]
        rows = (
            columns[0] if only_lanes else zip(*columns, strict=True) for columns in (known, now)
        )
        for index in compress(count(), map(ne, *rows)):
            vehicle = self.fleet.vehicles[names[index]]
            old = (
                vehicle.course if only_lanes and known[0][index] and not self._overtakers else None
            )
            if old and (course := self.navigator.advance(old, now[0][index])):
                vehicle.course = course
                courses.append(course)
                continue
            if not fresh_routes:
                now[1][index] = self.link.ask["getRouteID"](vehicle.name)
            others.append((vehicle, [column[index] for column in now]))
        for vehicle, values in others:  # this may drop some, and so shift the indices
            if course := self._place(vehicle, values):
                courses.append(course)
        return courses

    def _place(self, vehicle: KnownVehicle, values: Sequence[Any]) -> Course | None:
        lane, old, course = self.network.lanes.get(values[0]), vehicle.course, None
        if lane is not None:
            if values[1] != vehicle.route_id:
                vehicle.route_id = values[1]
                vehicle.route = self.link.api.vehicle.getRoute(vehicle.name)
            body = self.navigator.body(vehicle, lane, values[2] if self.navigator.lateral else 0)
            if old and (whole := self.navigator.with_tail(vehicle, old.body, body)) is not body:
                body, self._known[2][self._names.index(vehicle.name)] = whole, None  # look again
            self._overtakers.pop(vehicle, None)
            if (own := lane.opposite) and self.navigator.overtakes_on(vehicle, lane):
                self._overtakers[vehicle] = own.length
                lane, body = (
                    own,
                    self.navigator.oncoming_body(vehicle, lane, own),
                )
            so_far = old and self.navigator.continue_on(old, lane)
            if old and so_far:
                slot = old.slot
            else:
                self._vacate(vehicle)
                slot = (
                    self._free_slots[0]
                    if self._free_slots
                    else len(self.by_slot) + len(self._resting)
                )
            course = self.navigator.place(vehicle, slot, lane, body, *(so_far or (0.0, ())))
            if course and self.navigator.lateral:
                course = self.navigator.with_slant(vehicle, vehicle.course, course)
        if course is None:
            self._drop(vehicle)
            self._look_at(vehicle, 1)
            return None
        if vehicle.course is None:
            if self._free_slots:
                heapq.heappop(self._free_slots)
            self.by_slot[course.slot] = vehicle
            self._slot_list[self._names.index(vehicle.name)] = course.slot
            self._drivers[vehicle] = None
        elif lane and lane.length > 2 * self.navigator.apron + VIEW_PAST_JUNCTION_M:
            self._look_at(vehicle, 1)
        vehicle.course = course
        return course

    def _update_habits(self) -> list[tuple[int, Habits]]:
        time, step, updates = self.link.time, self.link.step_length, []
        for vehicle in list(self._drivers):
            if vehicle.wish and vehicle.wish.at(time, step) < 0:
                vehicle.wish = None
            if vehicle.course:
                updates.append((vehicle.course.slot, vehicle.habits(time, step)))
            passing = (vehicle.wish and vehicle.wish.end < math.inf) or vehicle.steered(time)
            if not (vehicle.course and passing):
                del self._drivers[vehicle]
        return updates
