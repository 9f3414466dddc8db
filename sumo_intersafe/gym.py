"""A Gymnasium wrapper that supervises each episode of an environment built on SUMO."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.recording.episodes import Override
from sumo_intersafe.simulation.running.supervisor import Supervisor, attach

try:
    import gymnasium
except ImportError:
    raise ImportError(
        "sumo_intersafe.gym needs Gymnasium: install the package's gym extra"
    ) from None

__all__ = ["Supervised"]


def _usual_backend(env: Any) -> Any:
    """sumo-rl keeps its connection as `sumo`. Other environments use traci's current one."""
    import traci

    return getattr(env.unwrapped, "sumo", None) or traci


class Supervised(gymnasium.Wrapper[Any, Any, Any, Any]):
    """Attach anew at each reset, and report the overrides of each whole action in `info`.

    `options` are those of `attach`. With `out`, each episode gets a numbered run folder in it.
    `backend` finds the running back end, given the environment.
    """

    def __init__(
        self, env: Any, backend: Callable[[Any], Any] = _usual_backend, **options: Any
    ) -> None:
        super().__init__(env)
        self.supervisor: Supervisor | None = None
        self._backend, self._out, self._options = backend, options.pop("out", None), options
        self._episode = 0
        self._overrides: dict[str, Override] = {}

    def _next_folder(self) -> Path | None:
        while self._out is not None:
            self._episode += 1
            folder = Path(self._out, f"episode-{self._episode:04}")
            if self._options.get("overwrite") or not folder.exists():
                return folder
        return None

    def _note(self, overrides: Mapping[str, Override]) -> None:
        for name, new in overrides.items():
            both = self._overrides.get(name, new), new
            self._overrides[name] = max(both, key=lambda one: abs(one.wanted - one.allowed))

    def _let_go(self) -> None:
        supervisor, self.supervisor = self.supervisor, None
        if supervisor:
            supervisor.close()

    def reset(self, **arguments: Any) -> Any:
        self._let_go()
        result = self.env.reset(**arguments)
        self.supervisor = attach(self._backend(self.env), out=self._next_folder(), **self._options)
        self.supervisor._session.watcher = self._note
        return result

    def step(self, action: Any) -> Any:
        if not self.supervisor:
            raise IntersafeError("call reset() before step()")
        before, self._overrides = self.supervisor.totals.cost, {}
        *result, info = self.env.step(action)
        cost = self.supervisor.totals.cost - before
        return *result, {**info, "overrides": self._overrides, "cost": cost}

    def close(self) -> None:
        try:
            self._let_go()
        finally:
            super().close()
