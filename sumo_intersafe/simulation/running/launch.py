"""Start SUMO, keep its messages, and pass its errors on."""

import io
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from typing import IO, Any

from sumolib.miscutils import getFreeSocketPort

from sumo_intersafe.compiled import stream_for_notices
from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.simulation.running.programs import environment, error_text, program
from sumo_intersafe.simulation.running.scenario import Scenario

_QUIT_WITHIN_S = 10.0


@contextmanager
def _messages_to(log: IO[bytes]) -> Iterator[None]:
    """libsumo writes to this process's own output and error streams."""
    sys.stdout.flush()
    sys.stderr.flush()
    kept = {stream: os.dup(stream) for stream in (1, 2)}
    try:
        for stream in kept:
            os.dup2(log.fileno(), stream)
        with os.fdopen(os.dup(kept[2]), "w") as stream_for_notices[0]:
            yield
    finally:
        stream_for_notices[0] = None
        for stream, original in kept.items():
            os.dup2(original, stream)
            os.close(original)


@contextmanager
def _in_process(scenario: Scenario, log: IO[bytes]) -> Iterator[Any]:
    with redirect_stdout(io.StringIO()):  # it warns of any pyarrow but the one it was built with
        import libsumo

    with _messages_to(log):
        try:
            libsumo.start(["sumo", *scenario.arguments()])
            yield libsumo
        finally:
            libsumo.close()


def _connect(process: "subprocess.Popen[bytes]", port: int) -> Any:
    # With LIBSUMO_AS_TRACI set, `import traci` alone does not load the socket client.
    client = import_module("traci.main")
    while process.poll() is None:
        with suppress(ConnectionError):
            return client.connection.Connection("127.0.0.1", port, process, None, False)
        time.sleep(0.05)
    raise ConnectionError("SUMO ended at once")


@contextmanager
def _over_socket(scenario: Scenario, log: IO[bytes]) -> Iterator[Any]:
    port = getFreeSocketPort()
    command = [program("sumo-gui" if scenario.gui else "sumo", scenario.sumo)]
    command += [*scenario.arguments(), "--remote-port", str(port)]
    # In a session of its own, SUMO does not get the Ctrl-C that is meant for us.
    process = subprocess.Popen(
        command, stdout=log, stderr=log, env=environment(scenario.sumo), start_new_session=True
    )
    try:
        connection = _connect(process, port)
        try:
            yield connection
        finally:
            with suppress(Exception):  # the connection may be what failed
                connection.close(wait=False)
            with suppress(subprocess.TimeoutExpired):
                process.wait(_QUIT_WITHIN_S)
    finally:
        process.kill()
        process.wait()


@contextmanager
def launched(scenario: Scenario, log_file: Path) -> Iterator[Any]:
    """Yield a back end. On Windows, libsumo cannot share a process with pyarrow."""
    apart = scenario.gui or scenario.sumo or sys.platform == "win32"
    try:
        with (
            log_file.open("wb") as log,
            (_over_socket if apart else _in_process)(scenario, log) as backend,
        ):
            yield backend
    except Exception as error:
        # traci and libsumo each have their own classes of these names.
        sumos = type(error).__name__ in ("TraCIException", "FatalTraCIError")
        if not (sumos or isinstance(error, ConnectionError)):
            raise
        log_text = log_file.read_text(encoding="utf-8", errors="replace")
        said = error_text(log_text) if "Error" in log_text else ""
        reason = "" if said and str(error) in f"Process Error {said}" else str(error).strip()
        raise IntersafeError(f"{scenario.config}: SUMO stopped: {reason}\n{said}".strip()) from None
