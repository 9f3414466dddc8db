"""Have the simulation after a supervised one fail at its first step, not run unsupervised."""

from collections.abc import Callable
from typing import Any

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.simulation.backends.patches import Patches


class Guards:
    """Those of one back end. They share one patch, which stays only while there is a guard."""

    def __init__(self) -> None:
        self._owners: dict[str, object] = {}
        self._patches = Patches()

    def add(
        self, label: str, owner: object, step: tuple[Any, str], label_of: Callable[[Any], str]
    ) -> None:
        """`step` names the step function, and `label_of` finds the label from its arguments."""

        def wrap(original: Any) -> Any:
            def guarded(*values: Any, **options: Any) -> Any:
                if (found := label_of(values)) in self._owners:
                    self.drop(found)
                    raise IntersafeError(
                        "the supervisor ended with the last simulation; attach() again to "
                        "supervise this one, or close() the old supervisor to run without"
                    )
                return original(*values, **options)

            return guarded

        if not self._owners:
            self._patches.wrap(*step, wrap)
        self._owners[label] = owner

    def drop(self, label: str, owner: object = None) -> None:
        """Drop a label's guard; if an `owner` is given, only one that it added."""
        if label in self._owners and owner in (None, self._owners[label]):
            del self._owners[label]
            if not self._owners:
                self._patches.undo()
