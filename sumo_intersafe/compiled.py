"""Compile the per-step loops with numba, and cache the machine code."""

import gc
import hashlib
import os
import re
import sys
import threading
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TextIO, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, event
from numpy.typing import NDArray

from sumo_intersafe.linking import EntryCompiler, KernelCompiler

Array: TypeAlias = NDArray[Any]

_Function = TypeVar("_Function", bound=Callable[..., Any])


# Reference counting is off: it would cost more than the arithmetic in the small helpers.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def _cache_folder(package: str) -> str:
    """Name a folder after the source involved: numba alone misses a change in a callee's file."""
    digest, here = hashlib.sha256(), Path(__file__).parent
    patterns = f"{package}/**/*.py", "geometry/*.py", "bundles.py"
    for path in sorted({path for pattern in patterns for path in here.glob(pattern)}):
        if re.search(rb"@kernel|@entry|Final", source := path.read_bytes()):
            digest.update(source)
    root = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    try:
        return str(Path(root or Path.home() / ".cache", "sumo_intersafe", digest.hexdigest()[:16]))
    except RuntimeError:  # there is no home folder
        return str(here / "__pycache__" / digest.hexdigest()[:16])


def _widest(kind: Any) -> Any:
    """Without this, numba compiles a kernel again for each constant and each size of integer."""
    return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)


def kernel(function: _Function) -> _Function:
    """Compile a function that allocates nothing and that only compiled code may call.

    `NUMBA_DISABLE_JIT=1` runs the same source as plain Python.
    """
    dispatcher = numba.njit(no_cpython_wrapper=True, pipeline_class=KernelCompiler, **_OPTIONS)(
        function
    )
    if template := getattr(dispatcher, "get_call_template", None):
        dispatcher.get_call_template = lambda types, named: template(
            tuple(map(_widest, types)), named
        )
    return cast(_Function, dispatcher)


def in_python(function: _Function) -> _Function:
    """Return the source of a kernel that calls no other, for Python to run now and then."""
    return cast(_Function, getattr(function, "py_func", function))


class _SharedCache(caching.UserProvidedCacheLocator):  # type: ignore[misc]
    """Finds cached code wherever the package is installed. The folder's name says what it holds."""

    @classmethod
    def get_suitable_cache_subpath(cls, source: str) -> str:
        return Path(source).parent.name

    def get_source_stamp(self) -> int:
        return 0


def entry(function: _Function) -> _Function:
    """Compile a kernel that Python may call too, which takes longer, and cache it."""
    config = numba.config
    users = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
    config.CACHE_DIR = _cache_folder(function.__module__.split(".")[1])
    config.CACHE_LOCATOR_CLASSES = f"{__name__}._SharedCache"
    compile_it = partial(numba.njit, function, pipeline_class=EntryCompiler, **_OPTIONS)
    try:
        return cast(_Function, compile_it(cache=True))
    except RuntimeError:  # no folder is writable
        return cast(_Function, compile_it())
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = users


class _Notice(event.Listener):  # type: ignore[misc]
    """Says once why the start takes so long."""

    turn: Any = threading.Lock()
    """The first process to take this lock prints the notice. A pool's processes share one."""

    def on_start(self, _: object) -> None:
        if self.turn.acquire(False):
            print(
                "sumo_intersafe: compiling, which takes up to a minute. This happens once on a "
                "machine.",
                file=stream_for_notices[0] or sys.stderr,
                flush=True,
            )

    def on_end(self, _: object) -> None: ...


NOTICE = _Notice()
stream_for_notices: list[TextIO | None] = [None]
"""Set while the error stream is diverted to SUMO's log."""


def load(function: _Function, *examples: Any) -> _Function:
    """Compile a kernel, or fetch it from the cache, now and not in the middle of a step.

    The function returned skips numba's check of the argument types, which must be the examples'.
    """
    if not hasattr(function, "compile"):
        return function
    collects = gc.isenabled()
    gc.disable()  # collecting the compiler's objects over and over takes a tenth of its time
    try:
        with event.install_listener("numba:compile", NOTICE):
            return cast(_Function, function.compile(tuple(map(numba.typeof, examples))))
    finally:
        if collects:
            gc.enable()


def grown(array: Array, rows: int) -> Array:
    """Return `array` with room for at least `rows` rows."""
    if rows <= len(array):
        return array
    larger = np.zeros((max(2 * rows, 64), *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger
