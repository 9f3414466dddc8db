"""A Gymnasium wrapper that supervises each episode of an environment built on SUMO."""

from collections.abc import Callable
from typing import Any

from sumo_intersafe.simulation.running.episodes import Episodes, usual_backend
from sumo_intersafe.simulation.running.supervisor import Supervisor

try:
    import gymnasium
except ImportError:
    raise ImportError(
        "sumo_intersafe.gym needs Gymnasium: install the package's gym extra"
    ) from None

__all__ = ["Supervised"]


class Supervised(gymnasium.Wrapper[Any, Any, Any, Any], gymnasium.utils.RecordConstructorArgs):
    """Attach anew at each reset, and report the overrides of each whole action in `info`.

    `options` are those of `attach`. With `out`, each episode gets a numbered run folder in it.
    `backend` finds the running back end, given the environment.
    """

    def __init__(
        self, env: Any, backend: Callable[[Any], Any] = usual_backend, **options: Any
    ) -> None:
        gymnasium.utils.RecordConstructorArgs.__init__(
            self, _disable_deepcopy=True, backend=backend, **options
        )
        gymnasium.Wrapper.__init__(self, env)
        self._episodes = Episodes(backend, options)

    @property
    def supervisor(self) -> Supervisor | None:
        return self._episodes.supervisor

    def reset(self, **kwargs: Any) -> Any:
        self._episodes.end()
        result = self.env.reset(**kwargs)
        self._episodes.begin(self.env)
        return result

    def step(self, action: Any) -> Any:
        self._episodes.begin_action()
        *result, info = self.env.step(action)
        return *result, self._episodes.added_to(info)

    def close(self) -> None:
        try:
            self._episodes.end()
        finally:
            super().close()
