"""`gentle`: where a conflict is coming that the drivers will not resolve, slow one of them early.

Each vehicle gets the first time at the stop line that keeps a headway to those booked before it.
Only one that would come too soon for that is commanded, and with the least change to its speed.
"""

import math
from dataclasses import dataclass, field

from sumo_intersafe.policies.approach import speed_to_hold, time_to_line
from sumo_intersafe.policies.interface import Junction, Proposal, Vehicle
from sumo_intersafe.policies.schedule import lanes_of, merged

_SPARE_S = 0.3
"""Added to each headway, so that the shield has no cause to act."""
_TOLERANCE_S = 0.2
"""A vehicle that is early by less than this is left alone."""
_JERK_MPS3 = 5.0
_RESPONSE_S = 0.5
"""The time constant with which a vehicle takes up a new speed."""
_PLANNED_BRAKING = 0.7
"""The share of `comfort` that is planned with. The rest makes up for the ramps."""
_LOOK_AHEAD_S = 8.0
_ROLLING_MPS = 1.0


@dataclass
class _Plan:
    due: float = -math.inf
    times: dict[str, float] = field(default_factory=dict)
    foes: dict[str, str] = field(default_factory=dict)
    """For each vehicle that must lose time, the one that it is to pass behind."""
    steered: dict[str, str] = field(default_factory=dict)
    """The same for those that are under our command."""


class Gentle:
    period = 0.5

    def __init__(self, comfort: float) -> None:
        self.comfort, self._braking = comfort, _PLANNED_BRAKING * comfort
        self._plans: dict[str, _Plan] = {}

    def propose(self, junction: Junction) -> Proposal:
        plan = self._plans.setdefault(junction.id, _Plan())
        if junction.time >= plan.due:
            plan.due = junction.time + self.period - 1e-6
            self._book(junction, plan)
        speeds, foes = {}, {}
        for one in junction.vehicles:
            foe = plan.foes.get(one.id) or plan.steered.get(one.id)
            if foe and (speed := self._next_speed(junction, one, plan)) is not None:
                speeds[one.id], foes[one.id] = speed, foe
        plan.steered, here = foes, {one.id for one in junction.vehicles}
        return Proposal(speeds=speeds, foes={name: f for name, f in foes.items() if f in here})

    def _book(self, junction: Junction, plan: _Plan) -> None:
        """Book those that cannot be delayed first, and the rest in the order of their times."""
        coming = [self._coming(junction, queue, plan) for queue in lanes_of(junction.vehicles)]
        pressing = set[str]()
        for queue in coming:
            last = max((n for n, v in enumerate(queue) if self._is_committed(v)), default=-1)
            pressing.update(one.id for one in queue[: last + 1])

        def turn(one: Vehicle) -> float:
            time = (
                max(plan.times.get(one.id, one.earliest), one.earliest)
                if one.id in plan.steered
                else one.earliest
            )
            return time - 1e6 * (one.id in pressing)

        booked: dict[Vehicle, float] = {}
        plan.foes = {}
        for one in merged(coming, turn):
            booked[one], foe = self._first_gap(junction, one, booked)
            if foe:
                plan.foes[one.id] = foe.id
        plan.times = {one.id: time for one, time in booked.items()}

    @staticmethod
    def _coming(junction: Junction, queue: list[Vehicle], plan: _Plan) -> list[Vehicle]:
        """Leave out a vehicle that waits of its own accord or is far off, and all behind it."""
        kept = []
        for one in queue:
            stands = one.speed < _ROLLING_MPS and one.acceleration <= 0
            is_far = one.earliest > junction.time + _LOOK_AHEAD_S
            waits = one.light == "red" or one.has_stop or stands or is_far
            if not waits or one.id in plan.steered:
                kept.append(one)
            elif one.distance > 0:
                break
        return kept

    def _is_committed(self, one: Vehicle) -> bool:
        return not one.equipped or one.speed**2 > 2 * self.comfort * one.distance

    def _first_gap(
        self, junction: Junction, one: Vehicle, booked: dict[Vehicle, float]
    ) -> tuple[float, Vehicle | None]:
        """Return a vehicle's time, and the foe for which it is later than its driver would be."""
        time, foe, taken = one.earliest, None, []
        for other, its_time in booked.items() if one.distance > 0 else ():
            if one.approach == other.approach:
                time = max(time, its_time + (junction.headway(other, one) or 0.0))
            elif one.equipped and not _is_left_to_drivers(junction, one, other):
                after, before = junction.headway(other, one), junction.headway(one, other)
                if after is not None and before is not None:
                    taken.append((its_time - before, its_time + after + _SPARE_S, other))
        latest = junction.time + time_to_line(one, 0.0, self.comfort) if taken else math.inf
        for start, end, other in sorted(taken, key=lambda span: span[0]):
            if start < time < end:
                time, foe = min(end, max(latest, time)), other
        return time, foe

    def _next_speed(self, junction: Junction, one: Vehicle, plan: _Plan) -> float | None:
        """Return None to leave the vehicle to its driver.

        A vehicle is handed back only once it is up to speed, so that this brings no jolt either.
        """
        early = plan.times[one.id] - one.earliest if one.id in plan.foes and one.distance > 0 else 0
        if one.id not in plan.steered and early < _TOLERANCE_S:
            return None
        bend = math.sqrt(
            one.crossing_speed**2
            + 2 * self._braking * max(one.distance - 2 * one.speed * _RESPONSE_S, 0)
        )
        free = min(bend, one.top_speed)
        target = free
        if early > 0:
            target = min(
                speed_to_hold(one, plan.times[one.id] - junction.time, self._braking), free
            )
        wanted = min(max((target - one.speed) / _RESPONSE_S, -self.comfort), one.max_acceleration)
        ramp = _JERK_MPS3 * junction.step
        accel = max(
            min(max(wanted, one.acceleration - ramp), one.acceleration + ramp), -self.comfort
        )
        is_free = accel >= one.max_acceleration or (
            free in (one.top_speed, one.crossing_speed)
            and abs(accel) < ramp / 2
            and abs(wanted) < ramp / 2
        )
        return None if early <= 0 and is_free else max(one.speed + accel * junction.step, 0.0)


def _is_left_to_drivers(junction: Junction, one: Vehicle, other: Vehicle) -> bool:
    """Tell whether one of two drivers is going to give way to the other by itself."""
    if one.lawful and other.lawful:
        return True
    lawful, foe = (one, other) if one.lawful else (other, one)
    return (
        lawful.lawful
        and lawful.distance > 0
        and not lawful.light
        and junction.must_give_way(lawful, foe)
    )
