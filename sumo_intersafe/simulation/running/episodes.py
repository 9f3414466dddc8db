"""What the wrappers for learning agents share: a supervisor per episode, and costs per action."""

import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from sumo_intersafe.errors import FolderInUse, IntersafeError
from sumo_intersafe.recording.episodes import Override
from sumo_intersafe.simulation.running.supervisor import Supervisor, attach
from sumo_intersafe.writing import writing


def usual_backend(env: Any) -> Any:
    """sumo-rl keeps its connection as `sumo`. Others use libsumo, or traci's current connection."""
    for holder in env.unwrapped, getattr(env.unwrapped, "env", None):
        if connection := getattr(holder, "sumo", None):
            return connection
    for name in "libsumo", "traci":
        if name in sys.modules and sys.modules[name].isLoaded():
            return sys.modules[name]
    raise IntersafeError(
        "found no running simulation after the environment's reset(); pass backend=, a function "
        "from the environment to its connection"
    )


def _cost(override: Override) -> float:
    return abs(override.wanted - override.allowed)


class Episodes:
    def __init__(self, backend: Callable[[Any], Any], options: Mapping[str, Any]) -> None:
        self.supervisor: Supervisor | None = None
        self._backend, self._options = backend, dict(options)
        self._out, self._number, self._made = self._options.pop("out", None), 0, time.time()
        self._steps: list[Mapping[str, Override]] = []
        """The overrides of each step of the action under way."""
        self._agents_at: dict[str | None, set[str]] = {}

    def _take_next_folder(self) -> Path:
        """The copies in a vector environment share `out`, so a number goes to the first to ask."""
        while True:
            self._number += 1
            folder = Path(self._out, f"episode-{self._number:04}")
            with writing(folder), suppress(FileExistsError):
                folder.mkdir(parents=True)
                return folder
            if self._options.get("overwrite") and folder.stat().st_mtime < self._made:
                return folder

    def begin(self, env: Any) -> None:
        while not self.supervisor:
            with suppress(FolderInUse):
                out = None if self._out is None else self._take_next_folder()
                self.supervisor = attach(self._backend(env), out=out, **self._options)
        session = self.supervisor._session
        session.watcher = self._steps.append
        self._agents_at = {
            name: {name, *(move.signal for move in junction.movements)}
            for name, junction in session.network.junctions.items()
        }

    def end(self) -> None:
        supervisor, self.supervisor = self.supervisor, None
        if supervisor:
            supervisor.close()

    def begin_action(self) -> None:
        if not self.supervisor:
            raise IntersafeError("call reset() before step()")
        self._steps.clear()

    def added_to(self, info: Mapping[str, Any], agent: str | None = None) -> dict[str, Any]:
        """Add the action's overrides, or only an agent's. An environment's own `cost` stays."""
        strongest, costs = dict[str, Override](), dict[str, float]()
        for name, one in (item for step in self._steps for item in step.items()):
            if agent in (None, name) or agent in self._agents_at.get(one.junction, ()):
                strongest[name] = max(strongest.get(name, one), one, key=_cost)
                costs[name] = costs.get(name, 0.0) + _cost(one)
        total = float(sum(costs.values()))
        ours = {"overrides": strongest, "override_cost": total, "override_costs": costs}
        return {"cost": total, **info, **ours}
