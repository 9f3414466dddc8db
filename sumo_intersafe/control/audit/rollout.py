"""Roll every vehicle's backup forward, and look for bodies that touch at a junction."""

import math
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import combinations, pairwise
from typing import Any

import numpy as np
import shapely

from sumo_intersafe.control.audit.claims import Breach, Claim, Extreme, Mover
from sumo_intersafe.control.audit.shapes import bodies
from sumo_intersafe.geometry.network import Junction

_SAMPLE_S = 0.1
_LONGEST_S = 60.0
_CRAWL_MPS = 0.05
_PERSON_M = 0.15
_OVERRUN_M = 0.1
_ROUGH_M = 3.0
"""Two rough outlines that are further apart than this hold no bodies that touch."""
_GRAZE_M2 = 0.02
"""So small an overlap is the rounding of the network's coordinates."""


def _next_speed(claim: Claim, mover: Mover, goal: float, front: float, speed: float) -> float:
    """Go as fast as still allows a stop at the goal, within the vehicle's limits."""
    braked = max(speed - mover.decel * claim.step, 0.0)
    room = goal - front - (speed * claim.step / 2 if claim.ballistic else 0.0)
    if room <= 0:
        return braked
    stoppable = math.sqrt(2 * mover.decel * room) - mover.decel * claim.step / 2
    wanted = min(speed + mover.accel * claim.step, mover.cruise, stoppable)
    is_free = math.isnan(mover.most.next_speed)  # its driver may set off however slowly
    return max(braked, wanted if (stoppable if is_free else wanted) > _CRAWL_MPS else 0.0)


def fronts(claim: Claim, mover: Mover, start: Extreme) -> list[float]:
    """Return the front's positions from now until it stands, also between steps."""
    front, speed, next_speed, goal = start
    if math.isnan(next_speed):
        next_speed = _next_speed(claim, mover, goal, front, speed)
    parts, found = _parts(claim), [front]
    while (speed or next_speed) and len(found) < _LONGEST_S / claim.step * parts:
        move = claim.step * ((speed + next_speed) / 2 if claim.ballistic else next_speed)
        found += [front + move * part / parts for part in range(1, parts + 1)]
        front, speed = front + move, next_speed
        next_speed = _next_speed(claim, mover, goal, front, speed)
    if math.isnan(start.next_speed) and front < goal < math.inf:  # a slower driver gets nearer
        found += np.linspace(front, goal, parts + 1)[1:].tolist()
    return found


class _Rollout:
    def __init__(self, claim: Claim, mover: Mover, start: Extreme) -> None:
        self.mover, self.fronts = mover, fronts(claim, mover, start)
        self.end = sum(lane.length for lane in mover.lanes)
        """There it arrives, or SUMO stops it until it has changed lane."""

    @cached_property
    def bodies(self) -> Any:
        return bodies(self.mover, self.fronts)

    def inside(self, junction: Junction, samples: Any) -> Any:
        (line, cleared), places = self.mover.junctions[junction], np.take(self.fronts, samples)
        return (line < places) & (places < cleared)

    def ground(self) -> Any:
        """Return a rough polygon that holds the whole rollout."""
        ends = [*np.arange(self.fronts[0], self.fronts[-1], 4.0).tolist(), self.fronts[-1]]
        return shapely.multipolygons(shapely.get_parts(bodies(self.mover, ends))).convex_hull


def _first_contact(one: _Rollout, other: _Rollout) -> int | None:
    samples = np.arange(max(len(one.fronts), len(other.fronts)))
    own, its = (np.minimum(samples, len(party.fronts) - 1) for party in (one, other))
    counts = np.zeros(len(samples), bool)
    for junction in one.mover.junctions.keys() & other.mover.junctions.keys():
        counts |= one.inside(junction, own) | other.inside(junction, its)
    counts &= (np.take(one.fronts, own) <= one.end) & (np.take(other.fronts, its) <= other.end)
    if not counts.any():
        return None
    a, b = one.bodies[own], other.bodies[its]
    for sample in samples[counts & shapely.intersects(a, b)].tolist():
        if a[sample].intersection(b[sample]).area > _GRAZE_M2:
            return int(sample)
    return None


def unenforced(claim: Claim) -> Iterator[Breach]:
    for mover in claim.movers:
        low, high = mover.verified
        if mover.least.next_speed < low - 1e-6 or mover.most.next_speed > high + 1e-6:
            yield Breach((mover.slot,), "no command keeps it to the speeds that were verified")
        if mover.overrun > _OVERRUN_M:
            yield Breach((mover.slot,), "it cannot stop within its permit")


def _parts(claim: Claim) -> int:
    return math.ceil(claim.step / _SAMPLE_S - 1e-6)


def encroachments(claim: Claim) -> Iterator[Breach]:
    """Test each order's second against where its first was a margin earlier."""
    movers, parts = {mover.slot: mover for mover in claim.movers}, _parts(claim)
    for order in claim.orders:
        if order.delay and order.spans and order.first in movers and order.second in movers:
            first, second = movers[order.first], movers[order.second]
            earlier, later = (
                _Rollout(claim, first, first.least),
                _Rollout(claim, second, second.most),
            )
            past = [*first.past[-order.delay :], first.least.front]
            between = np.interp(np.arange(order.delay * parts) / parts, range(len(past)), past)
            earlier.fronts[:0] = between.tolist()
            if (
                later.fronts[-1] > order.spans[1].line
                and _first_contact(earlier, later) is not None
            ):
                yield Breach(order[:2], "their backups break the margin")


def strikes(claim: Claim) -> Iterator[Breach]:
    """Test each backup, while it moves, against the ground that someone can have reached."""
    for mover in claim.movers:
        walkers = [walker for walker in claim.walkers if walker.junction in mover.junctions]
        rollout = _Rollout(claim, mover, mover.most)
        for walker in walkers if len(rollout.fronts) > 1 else ():
            place = shapely.Point(walker.place)
            ground = shapely.LineString(walker.way).buffer(walker.width / 2, cap_style="flat")
            if rollout.bodies[0].intersects(ground):  # people keep off its sides
                ground = ground & place.buffer(_PERSON_M)
            for sample, (before, front) in enumerate(pairwise(rollout.fronts), 1):
                seconds = sample * claim.step / _parts(claim)
                if not (before < front < rollout.end and seconds > walker.opens + _SAMPLE_S):
                    continue
                covered = rollout.bodies[sample] & ground
                if covered.area > _GRAZE_M2 and covered.distance(place) < walker.pace * seconds:
                    yield Breach(
                        (mover.slot,), f"its backup may strike a person {seconds:.1f} s later"
                    )
                    break


def contacts(claim: Claim) -> Iterator[Breach]:
    """Test each pair at a junction, with either going its furthest and the other its least."""
    movers = [mover for mover in claim.movers if mover.junctions]
    least = [_Rollout(claim, mover, mover.least) for mover in movers]
    most = [_Rollout(claim, mover, mover.most) for mover in movers]
    entering = [
        {j for j, (line, _) in one.mover.junctions.items() if one.fronts[-1] > line} for one in most
    ]
    ground = cache(lambda n: least[n].ground() | most[n].ground())

    def least_for(own: int, other: int) -> _Rollout:
        mover = movers[own]
        if mover.as_leader and (mover.slot, movers[other].slot) in claim.followers:
            return _Rollout(claim, mover, mover.as_leader)
        return least[own]

    for i, j in combinations(range(len(movers)), 2):
        meet = entering[i] & movers[j].junctions.keys() or entering[j] & movers[i].junctions.keys()
        slots = movers[i].slot, movers[j].slot
        if frozenset(slots) in claim.too_late:
            continue
        if meet and shapely.dwithin(ground(i), ground(j), _ROUGH_M):
            for one, other in (least_for(i, j), most[j]), (most[i], least_for(j, i)):
                if (sample := _first_contact(one, other)) is not None:
                    seconds = sample * claim.step / _parts(claim)
                    yield Breach(slots, f"their backups touch {seconds:.1f} s later")
                    break
