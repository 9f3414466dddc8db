"""Replace attributes of a back end, and put them back."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple


class _Patch(NamedTuple):
    owner: Any
    name: str
    original: Any
    inherited: bool
    wrapper: Any
    in_force: list[Any]


class Patches:
    def __init__(self) -> None:
        self._made: list[_Patch] = []

    def wrap(self, owner: Any, name: str, wrap: Callable[[Any], Any]) -> None:
        original = getattr(owner, name)
        in_force = [wrap(original)]

        @wraps(original)
        def wrapper(*values: Any, **options: Any) -> Any:
            return in_force[0](*values, **options)

        self._made.append(_Patch(owner, name, original, name not in vars(owner), wrapper, in_force))
        setattr(owner, name, wrapper)

    def undo(self) -> None:
        """A wrapper that someone else has wrapped or kept a reference to passes calls through."""
        while self._made:
            patch = self._made.pop()
            patch.in_force[0] = patch.original
            if vars(patch.owner).get(patch.name) is not patch.wrapper:
                continue
            if patch.inherited:
                delattr(patch.owner, patch.name)
            else:
                setattr(patch.owner, patch.name, patch.original)
