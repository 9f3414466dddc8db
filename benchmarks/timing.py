"""The timing loop that the benchmarks share.

Each case has a process of its own. They take short turns, so that a machine whose speed varies
slows them all alike.
"""

import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple, Protocol


class Case(Protocol):
    def start(self, folder: Path) -> None: ...

    def turn(self) -> float:
        """Do one turn's work, and return how much that was."""

    def finish(self, folder: Path) -> Any: ...


class Timing(NamedTuple):
    seconds: float
    work: float
    peak_mb: float
    result: Any


def timed(function: Callable[..., Any], *values: Any) -> tuple[float, Any]:
    started = time.perf_counter()
    result = function(*values)
    return time.perf_counter() - started, result


def peak_mb(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / 1024


def in_turns(cases: Sequence[Case], turns: int) -> list[Timing]:
    with ExitStack() as stack:
        folders = [Path(stack.enter_context(tempfile.TemporaryDirectory())) for _ in cases]
        workers = [stack.enter_context(ProcessPoolExecutor(1, get_context("spawn"))) for _ in cases]
        jobs = list(zip(workers, cases, folders, strict=True))
        for worker, case, folder in jobs:
            worker.submit(case.start, folder).result()
        rounds = [
            [w.submit(timed, case.turn).result() for w, case, _ in jobs] for _ in range(turns)
        ]
        results = [w.submit(case.finish, folder).result() for w, case, folder in jobs]
        return [
            Timing(*map(sum, zip(*own, strict=True)), worker.submit(peak_mb).result(), result)
            for own, worker, result in zip(zip(*rounds, strict=True), workers, results, strict=True)
        ]


def command(*words: object, **options: Any) -> float:
    """Return the seconds that an `intersafe` command takes."""
    line = [sys.executable, "-m", "sumo_intersafe", *map(str, words)]
    return timed(lambda: subprocess.run(line, check=True, capture_output=True, **options))[0]
