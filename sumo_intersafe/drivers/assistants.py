"""The policies `warn` and `aeb`. Each acts on a time to collision, for a foe that it can see."""

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import NamedTuple

from sumo_intersafe.drivers.braking import Braking, Reaction
from sumo_intersafe.drivers.scene import RoadUser, Scene, sees, time_to_collision, ways_meet
from sumo_intersafe.geometry.network import Junction

WARNED_REACTION_S = 0.7
_MOVING_MPS = 1.0
_REACH_M = 8.0


class Threat(NamedTuple):
    own: RoadUser
    foe: RoadUser
    junction: Junction
    ttc: float


class Assistants:
    def __init__(
        self,
        scene: Scene,
        braking: Braking,
        cause: str,
        ttc: float,
        equips: Callable[[str], bool],
        latency: float,
    ) -> None:
        """`cause` is `warning` or `aeb`, and `ttc` its threshold."""
        self.scene, self.braking, self.cause, self.ttc = scene, braking, cause, ttc
        self._equips, self._delay = equips, latency + WARNED_REACTION_S * (cause == "warning")

    def _pairs(
        self, junction: Junction, users: list[RoadUser]
    ) -> Iterator[tuple[RoadUser, RoadUser]]:
        """Yield those that could meet in time. Vehicles from one road are left to car following."""
        near = [u for u in users if u.person or u.at(junction)[1] < u.speed * self.ttc + _REACH_M]
        for one, other in combinations(near, 2):
            if max(u.speed * (not u.person) for u in (one, other)) < _MOVING_MPS:
                continue
            if one.person or other.person or ways_meet(one.at(junction)[0], other.at(junction)[0]):
                yield one, other

    def act(self, now: float) -> list[Threat]:
        """Return the threats that set off a warning or the brakes in this step."""
        found = []
        for junction, users in self.scene.near().items():
            for pair in self._pairs(junction, users):
                ttc = time_to_collision(*pair)
                for own, foe in (pair, pair[::-1]) if ttc <= self.ttc else ():
                    armed = not own.person and own.speed >= _MOVING_MPS and self._equips(own.name)
                    reaction = Reaction(foe, junction, now + self._delay, self.cause)
                    if armed and sees(own, foe, users) and self.braking.begin(own.name, reaction):
                        found.append(Threat(own, foe, junction, ttc))
        return found
