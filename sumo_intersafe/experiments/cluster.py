"""Run jobs on a Dask cluster. Dask runs the jobs of a lost worker again elsewhere."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from sumo_intersafe import __version__
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.experiments.executors import Outcome, Outcomes, execute
from sumo_intersafe.experiments.jobs import Job

_CONNECT_WITHIN_S = 10
_POLL_S = 1.0


def _on_worker(job: Job, version: str) -> Outcome:
    import distributed

    if version != __version__:  # it joined after the check
        return Outcome("failed", f"the worker has version {__version__}, not {version}", {}, {})
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return execute(job, lambda: task.state == "cancelled")  # as when the client leaves


def _check_versions(client: Any, address: str) -> None:
    # A lambda travels as code, so it also runs where this package is older, or missing.
    found = client.run(lambda: __import__("sumo_intersafe").__version__, on_error="return")
    for worker, version in found.items():
        if version != __version__:
            has = f"version {version}" if isinstance(version, str) else "no installation"
            raise IntersafeError(
                f"{address}: the worker {worker} has {has} of sumo_intersafe; install {__version__}"
            )


def on_cluster(jobs: Sequence[Job], address: str, say: Callable[[str], None]) -> Outcomes:
    try:
        import distributed
    except ImportError:
        raise IntersafeError("--cluster needs Dask: install the package's cluster extra") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_WITHIN_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise IntersafeError(f"{address}: no Dask scheduler answers there ({error})") from None
    with client, client.as_current():
        _check_versions(client, address)
        futures = {client.submit(_on_worker, job, __version__, pure=False): job for job in jobs}
        had_workers = True
        while futures:
            has_workers = bool(client.nthreads())
            if had_workers and not has_workers:
                say(f"{address} has no worker; waiting for one.")
            had_workers = has_workers
            with suppress(TimeoutError):
                distributed.wait(list(futures), _POLL_S, "FIRST_COMPLETED")
            for future in [future for future in futures if future.done()]:
                try:
                    outcome = future.result()
                except Exception as error:  # whatever went wrong on the worker
                    outcome = Outcome("failed", f"{type(error).__name__}: {error}", {}, {})
                yield futures.pop(future), outcome
                future.release()
