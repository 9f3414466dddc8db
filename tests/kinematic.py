"""A small world without SUMO, whose drivers do anything within their limits."""

import math
import random
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
import shapely
from helpers import CROSSROADS

from sumo_intersafe.control.auditing import audit
from sumo_intersafe.control.controller import Controller
from sumo_intersafe.control.model.messages import Course, Habits, Limits, Setup, Snapshot
from sumo_intersafe.control.model.records import PUSH, STEADY
from sumo_intersafe.geometry.network import read_network
from sumo_intersafe.geometry.passages import Body
from sumo_intersafe.geometry.paths import Path
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.radio.radio import Radio

KINDS = [
    (Body(5.0, 1.8), Limits(2.6, 4.5, 9.0, 16.0, 1.0, 2.5, 2.6)),
    (Body(12.0, 2.5), Limits(1.2, 4.0, 7.0, 13.0, 1.0, 2.5, 1.2)),
    (Body(2.2, 0.9), Limits(4.0, 6.0, 10.0, 18.0, 1.0, 2.5, 4.0)),
]
CLOCKS = [(0.1, False), (0.25, True), (1.0, False), (1.0, True)]
"""Step lengths, and whether the update is ballistic."""
network = cache(lambda: read_network(CROSSROADS))


@dataclass
class Mobile:
    lanes: tuple
    body: Body
    limits: Limits
    front: float
    speed: float
    here: int = -1
    mood: float = 1.0

    def lane_and_start(self, position):
        start = 0.0
        for index, lane in enumerate(self.lanes[:-1]):
            if position < start + lane.length:
                return index, start
            start += lane.length
        return len(self.lanes) - 1, start

    def polygon(self):
        ends = []
        for position in self.front, self.front - self.body.length:
            index, start = self.lane_and_start(position)
            ends.append(self.lanes[index].point_at(position - start))
        return shapely.LineString(ends).buffer(self.body.width / 2, cap_style="flat")


class Kinematic:
    def __init__(self, seed, step, ballistic=False, count=10, **settings):
        self.draw, self.step, self.ballistic = random.Random(seed), step, ballistic
        junction = network().junction("C")
        setting = network(), {junction}, Settings(**settings), step
        self.controller = Controller(*setting)
        self.radio = Radio(*setting) if self.controller.tables.rules.horizon else None
        self.time, self.mobiles, self.gone, last = 0.0, {}, [], {}
        self.moods = {}
        """By slot, a fixed share of `accel`, or of `decel` if negative, in place of whims."""
        for slot in range(count):
            move = self.draw.choice([m for m in junction.movements if m.direction != "t"])
            front = last.get(move.approach, move.approach.length - 15) - self.draw.uniform(35, 45)
            last[move.approach] = front
            lanes = move.approach, *move.via, move.exit
            kind = self.draw.choice(KINDS)
            self.mobiles[slot] = Mobile(lanes, *kind, front, self.draw.uniform(3, 11))

    def add(self, lane, direction, front, speed):
        """Add a car."""
        move = next(m for m in network().lanes[lane].outgoing if m.direction == direction)
        mobile = Mobile((move.approach, *move.via, move.exit), *KINDS[0], front, speed)
        self.mobiles[len(self.mobiles)] = mobile
        return mobile

    def decide(self):
        courses, habits, positions = [], [], []
        for slot, one in self.mobiles.items():
            here, start = one.lane_and_start(one.front)
            if one.here < 0:
                habits.append((slot, Habits(follows=False, yields=False, stops_at_red=False)))
            if here != one.here:
                path, one.here = Path(one.lanes, here, True, 0), here
                courses.append(Course(slot, path, one.body, one.limits, start, math.inf))
            positions.append(one.front - start)
        slots, speeds = np.array(list(self.mobiles)), [one.speed for one in self.mobiles.values()]
        gone, self.gone = self.gone, []
        state = np.array(positions), np.array(speeds)
        self.snapshot = Snapshot(self.time, slots, *state, gone, courses, habits)
        self.snapshot.setup = Setup(15.0, self.ballistic)
        decide = self.controller.decide
        return self.radio.carry(self.snapshot, decide) if self.radio else decide(self.snapshot)

    def audit(self, decision):
        return audit(self.controller.traffic, self.snapshot, decision)

    def move(self, commands):
        self.time += self.step
        for slot, one in list(self.mobiles.items()):
            if self.draw.random() < self.step / 1.5:
                one.mood = self.draw.choice([1, 1, 1, 1, -1, self.draw.uniform(-1, 1)])
            one.mood = self.moods.get(slot, one.mood)
            rate = one.limits.accel if one.mood > 0 else one.limits.decel
            speed = min(max(one.speed + one.mood * rate * self.step, 0), one.limits.max_speed)
            for command in (c for c in commands if c.slot == slot and c.action != STEADY):
                speed = command.speed if command.action == PUSH else min(speed, command.speed)
            change = (speed - one.speed) / self.step
            assert -one.limits.emergency_decel - 1e-6 <= change <= one.limits.accel + 1e-6
            assert speed <= one.limits.max_speed
            one.front += self.step * ((one.speed + speed) / 2 if self.ballistic else speed)
            one.speed = speed
            if one.front > one.lanes[0].length + 110:
                del self.mobiles[slot]
                self.gone.append(slot)

    def touching(self):
        bodies = {slot: one.polygon() for slot, one in self.mobiles.items()}
        pairs = combinations(bodies, 2)
        return [(a, b) for a, b in pairs if bodies[a].intersection(bodies[b]).area > 1e-3]


def play(world, seconds=150, audit=True):
    """Run until then. A safe input must always exist, and nobody may touch."""
    while world.mobiles and world.time < seconds:
        decision = world.decide()
        assert decision.verdict != "unsafe"
        if audit and round(world.time / world.step) % 8 == 0:
            assert world.audit(decision) is None
        world.move(decision.commands)
        assert not world.touching()
