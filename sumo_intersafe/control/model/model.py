"""Bring the model of the traffic up to date with a snapshot."""

import math
from collections.abc import Collection

import numpy as np

from sumo_intersafe.compiled import Array, entry, load
from sumo_intersafe.control.model.drivers import estimate, lay_trail, predict
from sumo_intersafe.control.model.lights import Lights
from sumo_intersafe.control.model.messages import Snapshot
from sumo_intersafe.control.model.motion import needs_permits
from sumo_intersafe.control.model.pedestrians import PedestrianModel
from sumo_intersafe.control.model.permits import carry_forward, dead_reckon, foresee
from sumo_intersafe.control.model.records import AS_ASSUMED, INF
from sumo_intersafe.control.model.visits import Traffic
from sumo_intersafe.control.model.waiting import keep_time
from sumo_intersafe.control.model.world import ROADS_EACH, World
from sumo_intersafe.geometry.network import Junction, Network
from sumo_intersafe.settings import Settings


@entry
def _measure(
    world: World, slots: Array, positions: Array, speeds: Array, again: bool, due: Array
) -> int:
    """Take in the readings. List and count the vehicles that come, leave or surprise us.

    If the time has not moved on, only what the drivers will do next is worked out `again`.
    """
    rules, count = world.rules[0], 0
    rules.tick += not again
    for slot in range(rules.slots if rules.delay else 0):
        lay_trail(world, slot)  # those that have gone too
    for index in range(len(slots)):
        vehicle = world.vehicles[slots[index]]
        heard = not math.isnan(positions[index])
        if not heard:
            dead_reckon(rules, vehicle)
            lay_trail(world, slots[index])
        elif vehicle.state.fresh or not again:
            estimate(rules, vehicle, positions[index], speeds[index])
            lay_trail(world, slots[index])
            keep_time(rules, vehicle)
        else:
            vehicle.state.surprise = AS_ASSUMED
        road = world.roads[slots[index] * ROADS_EACH]
        predict(rules, vehicle, INF if road.signed else world.speed_limits[road.lane])
        carry_forward(rules, vehicle, heard)
        if needs_permits(rules, vehicle):
            foresee(world, slots[index])
        route, state = vehicle.route, vehicle.state
        comes = vehicle.driver.claim > route.next_admission
        if comes or state.front_low > route.next_release or state.surprise:
            due[count] = slots[index]
            count += 1
    return count


class Model:
    """Where each road user is, what it can do next, and with whom it is in conflict."""

    def __init__(
        self, network: Network, supervised: set[Junction], settings: Settings, step: float
    ) -> None:
        delay = math.ceil(settings.margin / step - 1e-6)
        self.network, self.lights = network, Lights(supervised)
        self.traffic = Traffic(
            network, supervised, settings.clearance, delay, settings.horizon_steps(step)
        )
        self.tables, self.pedestrians = self.traffic.tables, PedestrianModel(self.traffic, network)
        self.departures: Collection[str] = ()
        self.closed_links: Collection[tuple[int, str]] = ()
        self.road_changes = 0
        """How often a speed limit or the shape of a lane has changed."""
        rules = self.tables.rules
        rules.step, rules.patience, rules.margin = step, settings.patience, settings.margin
        rules.position_noise, rules.speed_noise = settings.position_noise, settings.speed_noise
        rules.noisy = bool(settings.position_noise or settings.speed_noise)
        rules.now, rules.latency = -INF, settings.latency_steps(step)
        slots, reals = np.zeros(0, np.int64), np.zeros(0)
        self._measure = load(
            _measure, self.tables.world, slots, reals, reals, True, self.tables.answers.slots
        )

    def update(self, snapshot: Snapshot) -> list[tuple[int, int]]:
        """Return the vehicles that did not do what the last step assumed, and in which way."""
        traffic, tables, surprises = self.traffic, self.tables, []
        traffic.limit_memory()
        self._update_roads(snapshot)
        for slot in snapshot.gone:
            traffic.remove(slot)
        for course in snapshot.courses:
            traffic.set_course(course)
        for slot, habits in snapshot.habits:
            traffic.set_habits(slot, habits)
        again, due = snapshot.time == tables.rules.now, tables.answers.slots
        tables.rules.now = snapshot.time
        count = self._measure(
            tables.world, snapshot.slots, snapshot.positions, snapshot.speeds, again, due
        )
        for slot in due[:count].tolist() if count else ():
            traffic.update_visits(slot)
            if kind := tables.vehicles[slot].state.surprise:
                surprises.append((slot, kind))
        if snapshot.walks:
            self.pedestrians.take_in(snapshot.walks)
        return surprises

    def _update_roads(self, snapshot: Snapshot) -> None:
        tables = self.tables
        if snapshot.setup and snapshot.setup != self.traffic.setup:
            self.traffic.set_setup(snapshot.setup)
        for lane, limit in snapshot.new_limits:
            tables.world.speed_limits[lane] = limit
        if snapshot.reshaped:
            self.traffic.forget_shapes()
        if snapshot.new_limits or snapshot.reshaped:
            self.road_changes += 1
        for signal, states in snapshot.lights:
            self.lights.switch(signal, states, tables.world.green)
        if snapshot.departures is not None:
            self.departures = snapshot.departures
        self.closed_links = snapshot.closed_links
