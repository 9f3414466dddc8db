"""Read the vehicles that may matter now into a snapshot. The rest are left until they could."""

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import compress, count
from operator import ne
from typing import Any

import numpy as np

from sumo_intersafe.control.messages import Course, Habits, Snapshot
from sumo_intersafe.control.traffic.drivers import CLAIM_M, CLAIM_S
from sumo_intersafe.control.traffic.visits import VIEW_PAST_JUNCTION_M
from sumo_intersafe.geometry.network import Lane, Network
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.sensing.courses import Navigator
from sumo_intersafe.simulation.sensing.fleet import Fleet, KnownVehicle

_LEAST_REST_S = 1.0
_ROUTE_CHECK_STEPS = 50
"""Routes are read this seldom, as a backstop, while nothing in SUMO is set to change them."""
_SPEEDING = 1.15


class Observer:
    def __init__(self, link: Link, network: Network, fleet: Fleet, early: float) -> None:
        """Vehicles come into view `early` metres before a junction at the latest."""
        self.link, self.network, self.fleet, self.early = link, network, fleet, early
        self.navigator = Navigator(link, network)
        self.by_slot: dict[int, KnownVehicle] = {}
        self.arrived: list[KnownVehicle] = []
        self._getters = ["getLaneID", "getRouteID"]
        self._getters += ["getLateralLanePosition"] * self.navigator.lateral
        link.watch([*self._getters, "getLanePosition", "getSpeed"])
        # The vehicles in view, with what each of the getters last said of them.
        self._names: list[str] = []
        self._known: list[list[Any]] = [[] for _ in self._getters]
        self._slots = np.zeros(0, np.int64)
        self._slot_list: list[int] = []
        self._free_slots: list[int] = []
        self._step = 0
        self._due: defaultdict[int, list[KnownVehicle]] = defaultdict(list)
        self._changed = dict.fromkeys(link.api.vehicle.getIDList())
        self._drivers: dict[KnownVehicle, None] = {}
        self._tailgaters: set[KnownVehicle] = set()
        self._gone: list[int] = []
        self._listed = False

    def vehicle_changed(self, name: str) -> None:
        self._changed[name] = None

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

    def look(self, time: float) -> Snapshot:
        last, self.arrived = self.link.last, []
        arrived, departed = last["getArrivedIDList"](), last["getDepartedIDList"]()
        if (
            (teleported := last["getEndingTeleportIDList"]())
            or arrived
            or departed
            or self._changed
        ):
            self._take_events(arrived, departed, teleported)
        for vehicle in self._due.pop(self._step, ()):
            if vehicle.next_look == self._step and self.fleet.vehicles.get(vehicle.name) is vehicle:
                self._review(vehicle)
        courses = self._update_paths()
        if not self._listed:
            self._slots, self._listed = np.array(self._slot_list, np.int64), True
        numbers, names = self.link.numbers, self._names
        snapshot = Snapshot(
            time, self._slots, numbers("getLanePosition", names), numbers("getSpeed", names),
            self._gone, courses, self._update_drivers(time) if self._drivers else [], [], [],
        )  # fmt: skip
        self._gone, self._step = [], self._step + 1
        return snapshot

    def _take_events(
        self, arrived: Sequence[str], departed: Sequence[str], teleported: Sequence[str]
    ) -> None:
        link, fleet = self.link, self.fleet
        if departed or self._changed:
            fleet.check_integration()
        for name in (*departed, *teleported, *self._changed):
            try:
                known = name in fleet.vehicles
                vehicle = fleet.get(name)
                if known and name in self._changed:
                    fleet.reread(vehicle)
            except link.error:  # removed by the user, or arrived at once
                self._forget(name)
                continue
            if name not in self._changed or not self._stays_on_course(vehicle):
                self._drop(vehicle)
                how = (
                    "teleported" if name in teleported else "moved" if self._step else "late attach"
                )
                vehicle.appeared = link.last["getTime"](), "inserted" if name in departed else how
            self._look_at(vehicle, 0)
            self.driver_changed(vehicle)
            if self.navigator.widen_for(vehicle.kind.body):
                self._known[0] = [""] * len(self._names)
                for other in fleet.vehicles.values():
                    self._look_at(other, 0)
        self._changed.clear()
        for name in arrived:
            self._forget(name)

    def _stays_on_course(self, vehicle: KnownVehicle) -> bool:
        """After a change by the user, have the path made anew if the lane is the same."""
        if not vehicle.course:
            return False
        self._known[0][self._names.index(vehicle.name)] = ""
        return bool(self.link.ask["getLaneID"](vehicle.name) == vehicle.course.path.lane.id)

    def _forget(self, name: str) -> None:
        if vehicle := self.fleet.vehicles.get(name):
            self._drop(vehicle)
            self._tailgaters.discard(vehicle)
            self.arrived.append(self.fleet.vehicles.pop(name))

    def _look_at(self, vehicle: KnownVehicle, after_steps: int) -> None:
        vehicle.next_look = self._step + after_steps
        self._due[vehicle.next_look].append(vehicle)

    def _vacate(self, vehicle: KnownVehicle) -> None:
        if vehicle.course:
            slot, vehicle.course = vehicle.course.slot, None
            del self.by_slot[slot]
            self._gone.append(slot)
            heapq.heappush(self._free_slots, slot)
        self._listed = False

    def _drop(self, vehicle: KnownVehicle) -> None:
        if vehicle.in_view:
            index, vehicle.in_view = self._names.index(vehicle.name), False
            del self._names[index], self._slot_list[index]
            for column in self._known:
                del column[index]
            self._vacate(vehicle)

    def _review(self, vehicle: KnownVehicle) -> None:
        """Bring a vehicle into view, or take it out for as long as it cannot matter."""
        name, ask = vehicle.name, self.link.ask
        second = max(round(_LEAST_REST_S / self.link.step_length), 1)
        lane = self.network.lanes.get(ask["getLaneID"](name))
        if lane is None:  # parked, teleporting or not yet inserted
            self._drop(vehicle)
            self._look_at(vehicle, 1)
            return
        position, rest = ask["getLanePosition"](name), 0
        hidden_from = vehicle.kind.body.length + self.navigator.apron + VIEW_PAST_JUNCTION_M
        if not (lane.internal or self._tailgaters) and (
            position > hidden_from or not lane.incoming
        ):
            rest = self._idle_steps(vehicle, lane, position, ask["getSpeed"](name))
        if rest >= (second if vehicle.course else second // 2 + 1):
            self._drop(vehicle)
            self._look_at(vehicle, rest)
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

    def _idle_steps(self, vehicle: KnownVehicle, lane: Lane, position: float, speed: float) -> int:
        """Return for how many steps the vehicle cannot lay claim to the junction ahead."""
        accel, decel, _, max_speed, factor, _ = vehicle.kind.limits
        step = self.link.step_length
        room = lane.length - position - self.navigator.apron - CLAIM_M
        top = max(speed, min(lane.speed * factor * _SPEEDING, max_speed), 0.1)
        ahead = CLAIM_S + 2 * step
        at_top_speed = (room - max(top * top / (2 * decel) + top * ahead, self.early)) / top
        if self.early:
            return int(at_top_speed / step)
        # At full throttle for t seconds, the claim lies at a t^2 + b t + c.
        a = accel * (1 + accel / decel) / 2
        b = speed * (1 + accel / decel) + accel * ahead
        c = speed * speed / (2 * decel) + speed * ahead - room
        at_full_throttle = (math.sqrt(b * b - 4 * a * c) - b) / (2 * a) if c < 0 < a else 0.0
        return int(max(at_top_speed, at_full_throttle) / step)

    def _update_paths(self) -> list[Course]:
        read, names = self.link.read, self._names
        fresh_routes = self.fleet.reroutes or self._step % _ROUTE_CHECK_STEPS == 0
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
            old = vehicle.course if only_lanes and known[0][index] else None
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
            so_far = old and self.navigator.continue_on(old, lane)
            if old and so_far:
                slot = old.slot
            else:
                self._vacate(vehicle)
                slot = self._free_slots[0] if self._free_slots else len(self.by_slot)
            body = self.navigator.body(vehicle, lane, values[2] if self.navigator.lateral else 0)
            course = self.navigator.place(vehicle, slot, lane, body, *(so_far or (0.0, ())))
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

    def _update_drivers(self, time: float) -> list[tuple[int, Habits]]:
        step, updates = self.link.step_length, []
        for vehicle in list(self._drivers):
            if vehicle.wish and vehicle.wish.at(time, step) < 0:
                vehicle.wish = None
            if vehicle.course:
                updates.append((vehicle.course.slot, vehicle.driver(time, step)))
            if not (vehicle.course and vehicle.wish and vehicle.wish.end < math.inf):
                del self._drivers[vehicle]
        return updates
