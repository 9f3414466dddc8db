"""Compile the per-step loops with numba, and cache the machine code."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Record: TypeAlias = Any
"""One row of a structured array; its fields read as attributes."""

_Function = TypeVar("_Function", bound=Callable[..., Any])


@cache
def _cache_folder() -> str:
    """Name a folder after all compiled source: numba alone misses a change in a callee's file."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.glob("*/*.py")):
        if b"@kernel" in (source := path.read_bytes()):
            digest.update(source)
    home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    root = os.environ.get("NUMBA_CACHE_DIR") or home
    return str(Path(root, "sumo_intersafe", digest.hexdigest()[:16]))


def kernel(function: _Function) -> _Function:
    """Compile a function that allocates nothing.

    Reference counting is off: it would cost more than the arithmetic in the small helpers.
    `NUMBA_DISABLE_JIT=1` runs the same source as plain Python.
    """
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _cache_folder()
    options = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder is writable
        return cast(_Function, numba.njit(**options)(function))
    finally:
        numba.config.CACHE_DIR = users_folder
