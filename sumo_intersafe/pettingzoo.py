"""A wrapper for PettingZoo's parallel API that supervises each episode, as `gym` does."""

from collections.abc import Callable
from typing import Any

from sumo_intersafe.simulation.running.episodes import Episodes, usual_backend
from sumo_intersafe.simulation.running.supervisor import Supervisor

try:
    from pettingzoo.utils.wrappers import BaseParallelWrapper
except ImportError:
    raise ImportError(
        "sumo_intersafe.pettingzoo needs PettingZoo: install the package's pettingzoo extra"
    ) from None

__all__ = ["Supervised"]


class Supervised(BaseParallelWrapper):  # type: ignore[misc]
    """Each agent's `info` has the overrides that concern it.

    An agent is known by its id: that of a vehicle, a junction or a traffic light.
    """

    def __init__(
        self, env: Any, backend: Callable[[Any], Any] = usual_backend, **options: Any
    ) -> None:
        super().__init__(env)
        self._episodes = Episodes(backend, options)

    @property
    def supervisor(self) -> Supervisor | None:
        return self._episodes.supervisor

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> Any:
        self._episodes.end()
        result = self.env.reset(seed=seed, options=options)
        self._episodes.begin(self.env)
        return result

    def step(self, actions: dict[Any, Any]) -> Any:
        self._episodes.begin_action()
        *result, infos = self.env.step(actions)
        return *result, {a: self._episodes.added_to(info, str(a)) for a, info in infos.items()}

    def close(self) -> None:
        try:
            self._episodes.end()
        finally:
            self.env.close()
