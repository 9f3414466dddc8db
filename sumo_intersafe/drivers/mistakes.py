"""Human errors at junctions: who makes which, whom it concerns, and when each driver notices."""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import shapely

from sumo_intersafe.drivers.braking import Braking, Reaction
from sumo_intersafe.drivers.scene import NEAR_M, RoadUser, Scene, sees, time_to_collision, ways_meet
from sumo_intersafe.geometry.network import Junction, Movement
from sumo_intersafe.settings import ERROR_SHARES

OVERLOOK, OBSTRUCTED, MISJUDGED, RED_LIGHT = ERROR_SHARES
UNEXPECTED_S, SURPRISED_S = 1.25, 1.5
"""The time from noticing to braking, for a driver who was watching and for one who was not."""
_LOOMS_S = 1.0, 3.0
"""A driver who errs notices its foe at a time to collision that is drawn from this range."""
_ALARMS_S = 3.0
"""Its foe does so from this time to collision on, once ordinary braking could no longer help."""
_ORDINARY_MPS2 = 4.5
_LOOKS_M, _LOOKS_S = 5.0, 1.0
"""A driver looks for foes this far, plus this long, before it would have to brake."""
_FOE_WITHIN_S = 4.0
_MOVING_MPS = 1.0

Row = tuple[float, str, str, str, str | None]
"""Time, vehicle, junction, kind and foe."""


def draw_error(
    chances: Mapping[str, float], seed: int, vehicle: str, junction: str
) -> tuple[str | None, float]:
    """Return the kind of error, if any, and the time to collision at which its driver notices."""
    draw = random.Random(f"error/{seed}/{vehicle}/{junction}")
    left, looms = draw.random(), draw.uniform(*_LOOMS_S)
    for kind, chance in chances.items():
        if (left := left - chance) < 0:
            return kind, looms
    return None, looms


@dataclass(eq=False)
class Mistake:
    vehicle: str
    junction: Junction
    kind: str
    looms: float
    foes: dict[tuple[str, bool], None] = field(default_factory=dict)
    """Each by its id, and whether it is a person."""
    begun: bool = False
    logged: bool = False
    aware: set[str] = field(default_factory=set)
    """The drivers who have reacted."""


def _seconds_to_line(one: RoadUser, junction: Junction) -> float:
    return max(one.at(junction)[1], 0.0) / max(one.speed, _MOVING_MPS)


class Mistakes:
    def __init__(
        self,
        scene: Scene,
        braking: Braking,
        chances: Mapping[str, float],
        seed: int,
        is_human: Callable[[str], bool],
    ) -> None:
        """`is_human` tells a driver who is left to SUMO from one under someone's commands."""
        self.scene, self.braking, self.chances, self.seed = scene, braking, chances, seed
        self._is_human = is_human
        self._routes: dict[str, str] = {}
        self._ahead: dict[str, list[Mistake]] = {}
        self.rows: list[Row] = []

    def forget(self, name: str) -> None:
        self._routes.pop(name, None)
        self._ahead.pop(name, None)

    def plan(self, name: str) -> None:
        """Draw the errors on a vehicle's route, if that is new."""
        api, ends = self.scene.api.vehicle, self.scene.network.ends
        if (route := api.getRouteID(name)) == self._routes.get(name):
            return
        self._routes[name], known = route, {m.junction: m for m in self._ahead.pop(name, ())}
        edges = api.getRoute(name)[max(api.getRouteIndex(name), 0) : -1]
        for junction in dict.fromkeys(map(ends.__getitem__, edges)):
            kind, looms = draw_error(self.chances, self.seed, name, junction.id)
            if kind and junction in self.scene.junctions:
                mistake = known.get(junction) or Mistake(name, junction, kind, looms)
                self._ahead.setdefault(name, []).append(mistake)

    def under_way(self, now: float) -> Iterator[Mistake]:
        """Move each on by a step, and yield those that have a hold on a driver."""
        for name, ahead in list(self._ahead.items()):
            own = self.scene.vehicle(name)
            for mistake in ahead[:] if own else ():
                assert own
                if mistake.junction in own.way.lines and self._is_human(name):
                    move, distance = own.at(mistake.junction)
                    if distance < NEAR_M and _can_happen(mistake.kind, move):
                        self._move_on(mistake, own, now)
                        yield mistake
                elif mistake.begun:
                    self._log(mistake, None, now)
                    ahead.remove(mistake)
            if not ahead:
                del self._ahead[name]

    def _log(self, mistake: Mistake, foe: str | None, now: float) -> None:
        if not mistake.logged:
            mistake.logged = True
            self.rows.append((now, mistake.vehicle, mistake.junction.id, mistake.kind, foe))

    def _move_on(self, mistake: Mistake, own: RoadUser, now: float) -> None:
        junction, mistake.begun = mistake.junction, True
        move, distance = own.at(junction)
        looks = distance < own.speed * (own.speed / (2 * _ORDINARY_MPS2) + _LOOKS_S) + _LOOKS_M
        if not (looks or mistake.foes):
            return
        users = self.scene.near()[junction]
        is_red = self._light(move) in "ru"
        if mistake.kind == RED_LIGHT and (
            mistake.foes or (distance > 0 and self._light(move) in "ry")
        ):
            mistake.foes |= {(u.name, u.person): None for u in users if _crosses(u, move)}
            if distance > 0 and own.speed < _MOVING_MPS:  # it has stopped after all
                mistake.foes.clear()
        may_choose = mistake.kind != RED_LIGHT and not (mistake.foes or (is_red and distance > 0))
        if may_choose and (foe := self._choose(mistake, own, users)):
            mistake.foes[foe.name, foe.person] = None
            self._log(mistake, foe.name, now)
        for foe in (u for u in users if (u.name, u.person) in mistake.foes):
            self._notice(mistake, own, foe, users, now)

    def _light(self, move: Movement) -> str:
        if not move.signal:
            return "-"
        return str(
            self.scene.api.trafficlight.getRedYellowGreenState(move.signal)[move.signal_index]
        )

    def _has_priority(self, foe: RoadUser, move: Movement) -> bool:
        if foe.person:
            return _crosses(foe, move)
        its_move, distance = foe.at(move.junction)
        runs = distance < 0 or self._light(its_move) not in "ru"
        in_the_way = distance > -its_move.length / 2 and ways_meet(move, its_move)
        return runs and in_the_way and foe.speed > _MOVING_MPS and move.gives_way_to(its_move)

    def _choose(self, mistake: Mistake, own: RoadUser, users: list[RoadUser]) -> RoadUser | None:
        """Return the foe that the driver fails to give way to.

        That is the only one that still keeps it waiting, once it is first in its lane.
        """
        junction, (move, distance) = mistake.junction, own.at(mistake.junction)
        waits_until = move.via[0].length if len(move.via) > 1 else 0.0
        is_first = not any(
            not u.person
            and u.at(junction)[0].approach is move.approach
            and -waits_until <= u.at(junction)[1] < distance
            and u.speed < _MOVING_MPS
            for u in users
        )
        if not is_first or distance < -max(waits_until, move.length / 2):
            return None
        coming = [
            (seconds, u)
            for u in users
            if u is not own and self._has_priority(u, move)
            if (seconds := 0.0 if u.person else _seconds_to_line(u, junction)) < _FOE_WITHIN_S
        ]
        if len(coming) != 1:
            return None
        ((seconds, foe),) = coming
        if mistake.kind == MISJUDGED:
            return foe if seconds > _seconds_to_line(own, junction) else None
        return None if mistake.kind == OBSTRUCTED and sees(own, foe, users) else foe

    def _notice(
        self, mistake: Mistake, own: RoadUser, foe: RoadUser, users: list[RoadUser], now: float
    ) -> None:
        ttc = time_to_collision(own, foe)
        if ttc > _ALARMS_S or not sees(own, foe, users):
            return
        self._log(mistake, foe.name, now)
        noticed = now - self.braking.step / 2  # on average, in the middle of the last step
        watching = mistake.kind in (MISJUDGED, RED_LIGHT)
        if own.name not in mistake.aware and (ttc <= mistake.looms or mistake.kind == OBSTRUCTED):
            delay = UNEXPECTED_S if watching else SURPRISED_S
            self.braking.begin(own.name, Reaction(foe, mistake.junction, noticed + delay))
        is_evident = own.at(mistake.junction)[1] < own.speed**2 / (2 * _ORDINARY_MPS2)
        if (
            is_evident
            and not foe.person
            and foe.name not in mistake.aware
            and self._is_human(foe.name)
        ):
            self.braking.begin(foe.name, Reaction(own, mistake.junction, noticed + UNEXPECTED_S))

    def blind_spots(self, mistakes: list[Mistake]) -> tuple[dict[str, set[str]], set[str]]:
        """Return whom each driver ignores, and who ignores a red light.

        SUMO's drivers react at once, so a foe too ignores the other until its reaction time is up.
        """
        ignored, runners = defaultdict[str, set[str]](set), set()
        for mistake in mistakes:
            own = mistake.vehicle
            mistake.aware |= self.braking.alert & {own, *(name for name, _ in mistake.foes)}
            if own not in mistake.aware:
                ignored[own].update(name for name, _ in mistake.foes)
            if mistake.kind == RED_LIGHT:  # to the end, or SUMO would stop it dead at the line
                runners.add(own)
            for name, person in mistake.foes:
                if (
                    not person
                    and name not in mistake.aware
                    and self.scene.find(name, mistake.junction)
                    and self._is_human(name)
                ):
                    ignored[name].add(own)
        return ignored, runners


def _can_happen(kind: str, move: Movement) -> bool:
    return bool(move.signal) if kind == RED_LIGHT else kind != OBSTRUCTED or move.turn != "straight"


def _crosses(other: RoadUser, move: Movement) -> bool:
    if not other.person:
        return ways_meet(move, other.at(move.junction)[0])
    ahead = other.poses()[:, :2]
    lanes = (lane.shape for lane in move.via)
    return other.speed > 0 and bool(
        shapely.distance(shapely.LineString(ahead), shapely.MultiLineString(list(lanes))) < 1.5
    )
