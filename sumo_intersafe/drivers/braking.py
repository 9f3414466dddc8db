"""Emergency braking for a foe, by a driver after a reaction time or by the vehicle at once."""

import math
from dataclasses import dataclass

from sumo_intersafe.drivers.scene import RoadUser, Scene, time_to_collision
from sumo_intersafe.geometry.network import Junction

HUMAN_MPS2, AUTOMATIC_MPS2 = 7.0, 8.5
_AT_REST_S = 1.0


@dataclass
class Reaction:
    foe: RoadUser
    junction: Junction
    due: float
    """When the braking begins."""
    cause: str = ""
    """`warning` or `aeb`; empty if the driver noticed the foe by itself."""
    speed: float | None = None
    """Its speed when the braking began."""
    stood: float = 0.0


class Braking:
    def __init__(self, scene: Scene, step: float) -> None:
        self.scene, self.step = scene, step
        self.reactions: dict[str, Reaction] = {}
        self.alert: set[str] = set()
        """The drivers whose reaction time has run out in this step."""

    def begin(self, name: str, reaction: Reaction) -> bool:
        """Of two reactions the sooner counts. Tell whether that is the new one."""
        sooner = name not in self.reactions or reaction.due < self.reactions[name].due
        if sooner:
            self.reactions[name] = reaction
        return sooner

    def speeds(self, now: float) -> dict[str, float]:
        """Return the next speed of each that brakes.

        It does so until it stands, or could go on at its old speed without a collision.
        """
        found, self.alert = {}, set()
        for name, reaction in list(self.reactions.items()):
            if (share := min((now + self.step - reaction.due) / self.step, 1.0)) <= 0:
                continue
            own = self.scene.find(name, reaction.junction)
            foe = self.scene.find(reaction.foe.name, reaction.junction, reaction.foe.person)
            if reaction.cause != "aeb":
                self.alert.add(name)
            if own and foe and reaction.stood < _AT_REST_S and self._is_needed(own, foe, reaction):
                rate = AUTOMATIC_MPS2 if reaction.cause == "aeb" else HUMAN_MPS2
                rate = min(rate, self.scene.api.vehicle.getEmergencyDecel(name))
                found[name] = max(own.speed - rate * self.step * share, 0.0)
                reaction.stood += self.step * (own.speed == 0)
            else:
                del self.reactions[name]
        return found

    @staticmethod
    def _is_needed(own: RoadUser, foe: RoadUser, reaction: Reaction) -> bool:
        if reaction.speed is None:
            reaction.speed = own.speed
            if time_to_collision(own, foe) < math.inf:
                return True
        paces = (reaction.speed, foe.speed), (own.speed, foe.speed)
        return any(time_to_collision(own, foe, speeds) < math.inf for speeds in paces)
