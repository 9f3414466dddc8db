"""Import a package's exports on first use, so that nobody waits for libraries they do not need."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def lazy_exports(package: str, modules: Mapping[str, list[str]]) -> Callable[[str], Any]:
    """Return the package's `__getattr__`, given the names that each of its modules exports."""

    def get(name: str) -> Any:
        for module, names in modules.items():
            if name in names:
                return getattr(import_module(f"{package}.{module}"), name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return get
