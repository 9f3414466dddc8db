"""Run jobs in processes of their own. Results travel as values, not as shared files."""

import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from contextlib import suppress
from multiprocessing import get_all_start_methods, get_context
from multiprocessing.context import BaseContext
from pathlib import Path
from typing import NamedTuple

from sumo_intersafe.experiments.jobs import Job
from sumo_intersafe.simulation.running.programs import error_text

_POLL_S = 0.2


class Outcome(NamedTuple):
    status: str
    """`ok`, `failed` or `timeout`."""
    reason: str | None
    results: dict[str, float]
    files: dict[str, bytes]
    """Those of the run folder."""


Outcomes = Generator[tuple[Job, Outcome], None, None]


def _start_process(turn_to_speak: object) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    from sumo_intersafe.compiled import NOTICE  # numba loads slowly, and the parent may not need it

    NOTICE.turn = turn_to_speak


def process_pool(processes: int, warm: bool = False) -> ProcessPoolExecutor:
    """Return a pool whose processes end at Ctrl-C without a word.

    `warm` ones are copies of a process that has loaded the supervisor, where the system can fork.
    That pays if many are started.
    """
    context: BaseContext = get_context("spawn")
    if warm and "forkserver" in get_all_start_methods():
        context = get_context("forkserver")
        context.set_forkserver_preload(["sumo_intersafe.experiments.warm_start"])
    return ProcessPoolExecutor(processes, context, _start_process, (context.Lock(),))


def _exit_code(folder: Path, timeout: float, stop: Callable[[], bool]) -> int | None:
    """Run the worker. Return None if it had to be ended."""
    command = [sys.executable, "-m", "sumo_intersafe.experiments.worker"]
    deadline = time.monotonic() + timeout
    with (
        (folder / "log").open("wb") as log,
        subprocess.Popen(
            command, cwd=folder, stdin=subprocess.PIPE, stdout=log, stderr=log,
            env={**os.environ, "TMPDIR": str(folder)}, start_new_session=True,
        ) as worker,
    ):  # fmt: skip
        while time.monotonic() < deadline and not stop():
            with suppress(subprocess.TimeoutExpired):
                return worker.wait(_POLL_S)
        worker.kill()
    return None


def execute(job: Job, stop: Callable[[], bool] = bool) -> Outcome:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "job.pickle").write_bytes(pickle.dumps(job))
        code = _exit_code(folder, job.timeout, stop)
        if code is None:
            return Outcome("timeout", f"not finished after {job.timeout:g} s", {}, {})
        if code:
            said = error_text((folder / "log").read_text(encoding="utf-8", errors="replace"))
            return Outcome("failed", said if code > 0 else f"ended by signal {-code}", {}, {})
        files = {path.name: path.read_bytes() for path in (folder / "run").iterdir()}
        return Outcome("ok", None, json.loads((folder / "results.json").read_bytes()), files)


def on_this_machine(jobs: Sequence[Job], processes: int) -> Outcomes:
    pool, stop = ThreadPoolExecutor(processes), threading.Event()
    try:
        futures = {pool.submit(execute, job, stop.is_set): job for job in jobs}
        for future in as_completed(futures):
            error = future.exception()
            outcome = Outcome("failed", str(error), {}, {}) if error else future.result()
            yield futures.pop(future), outcome
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
