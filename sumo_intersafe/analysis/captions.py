"""Say in words who met whom, and why someone was overridden."""

import math
from typing import Any

import pandas as pd

from sumo_intersafe.geometry.network import Movement, Network

_SIDES = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
_TURNS = {
    "left": "turning left", "right": "turning right", "straight": "going straight",
    "u_turn": "turning round",
}  # fmt: skip
_ACTIONS = {
    "brake": "brakes", "accelerate": "speeds up", "guard": "is held to a safe speed",
    "warn": "is warned", "keep lane": "keeps its lane", "change lane": "changes lane",
}  # fmt: skip
_CAUSES = {
    "pedestrian": "for a person", "policy": "as the policy proposed",
    "schedule": "to meet its turn",
    "lane change": "to keep a lane change safe",
    "stranded": "to get off a dead end", "inside margin": "to restore the margin",
}  # fmt: skip


class Captions:
    def __init__(self, network: Network, junction: str, run: Any, time: float) -> None:
        """It knows each vehicle by its passage of this junction that is nearest in time."""
        self._moves = {move.id: move for move in network.junction(junction).movements}
        met, entries = run.encounters, run.entries
        sides = (met[["junction", "time", f"vehicle_{s}", f"movement_{s}"]].set_axis(
            ["junction", "time", "vehicle", "movement"], axis=1) for s in "ab")  # fmt: skip
        seen = pd.concat([entries, *sides])
        seen = seen[seen.junction == junction]
        seen = seen.iloc[(seen.time - time).abs().to_numpy().argsort()[::-1]]
        self._movements = dict(zip(seen.vehicle, seen.movement, strict=True))
        self._types = dict(zip(run.trips.vehicle, run.trips.type, strict=True))

    def who(self, name: str, person: bool = False) -> str:
        if person:
            return f"the person {name}"
        kind, move = (
            self._types.get(name, "vehicle"),
            self._moves.get(self._movements.get(name, "")),
        )
        kind = "car" if kind == "DEFAULT_VEHTYPE" else kind
        return f"the {kind} {name}" + (
            f" {_TURNS[move.turn]} from the {_side(move)}" if move else ""
        )

    def why(self, episode: Any) -> str:
        """Return what follows the vehicle's name and speed."""
        action, cause = _ACTIONS.get(episode.action, episode.action), str(episode.cause)
        if pd.isna(episode.other):
            return f"{action} {_CAUSES.get(cause, f'({cause})')}"
        link = (
            "behind"
            if cause == "following"
            else "to get out of the way of"
            if episode.action == "accelerate"
            else "for"
        )
        return f"{action} {link} {self.who(episode.other)}" + f" ({cause})" * cause.startswith(
            "unsafe"
        )


def _side(move: Movement) -> str:
    dx, dy = move.approach.shape[-2] - move.approach.shape[-1]
    return str(_SIDES[round(math.atan2(dy, dx) / math.tau * 8) % 8])
