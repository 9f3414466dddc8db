"""`attach`, and the supervisor that it returns."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.policies import Policy
from sumo_intersafe.recording.episodes import Override
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.acting.explanations import Explanation
from sumo_intersafe.simulation.backends.libsumo_link import LibsumoLink
from sumo_intersafe.simulation.backends.link import Link
from sumo_intersafe.simulation.backends.socket_link import SocketLink
from sumo_intersafe.simulation.running.session import Recording, Session, Totals
from sumo_intersafe.thresholds import Thresholds, as_thresholds


class Supervisor:
    """The handle on a supervised simulation. It is also a context manager."""

    def __init__(self, session: Session) -> None:
        self._session = session

    @property
    def overrides(self) -> Mapping[str, Override]:
        """The vehicles whose drivers were overridden in the last step, by id."""
        return self._session.overrides

    @property
    def totals(self) -> Totals:
        """The sums over all steps so far. Subtract two to cover an action of several steps."""
        return self._session.totals

    @property
    def surprises(self) -> Mapping[str, int]:
        """How often SUMO did not do what was assumed, by kind."""
        return dict(self._session.surprises.counts)

    @property
    def alerts(self) -> Mapping[str, int]:
        """How many vehicles were held for long, or are outside the guarantee, by kind."""
        return dict(self._session.alerts.counts)

    @property
    def encounters(self) -> list[Any]:
        """Those that ended in the last step, as named tuples with the columns of `run.encounters`.

        Without `out`, measuring begins when this is first read.
        """
        from sumo_intersafe.recording.tables import row_type  # Arrow is slow to load

        rows = self._session.link.as_ourselves(self._session.latest_encounters)
        return [row_type("encounters")(*row) for row in rows]

    def explain(self, vehicle: str) -> Explanation | None:
        """Say why a vehicle was overridden in the last step, or return None if it was not."""
        return self._session.explain(vehicle)

    def safe_speeds(self, vehicle: str) -> tuple[float, float]:
        """Return the lowest and highest wish that will not be overridden in the next step."""
        return self._session.link.as_ourselves(self._session.safe_speeds, vehicle)

    def close(self) -> None:
        """Hand all vehicles back, and finish the run folder. Safe to call twice."""
        self.__exit__(None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        self._session.link.drop_guard()
        self._session.close(complete=error is None)


def _ids(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names))


def link_to(backend: Any) -> Link:
    """Accept the `traci` or `libsumo` module, or a labelled traci connection."""
    not_running = IntersafeError("no simulation is running: call start() before attach()")
    if getattr(backend, "isLibsumo", bool)():
        libsumo = sys.modules["libsumo"]
        if not libsumo.isLoaded():
            raise not_running
        return LibsumoLink(libsumo)
    if hasattr(backend, "getConnection"):
        if not backend.isLoaded():
            raise not_running
        backend = backend.getConnection(backend.getLabel())
    if not hasattr(backend, "_sendCmd"):
        raise IntersafeError(
            f"attach() takes traci, libsumo or a traci connection, not {backend!r}"
        )
    if backend._socket is None:
        raise not_running
    return SocketLink(backend)


def attach(
    backend: Any,
    *,
    policy: str | Policy = "supervisor",
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    junctions: Iterable[str] | None = None,
    equipped: float | Iterable[str] | Callable[[str], bool] = 1.0,
    position_noise: float = 0.0,
    speed_noise: float = 0.0,
    thresholds: Thresholds | str = "ssm",
    seed: int | None = None,
    clearance: float = Settings.clearance,
    patience: float = Settings.patience,
    solver_budget: float = Settings.solver_budget,
    network: str | os.PathLike[str] | None = None,
    audit: bool = False,
    margin: float = 0.0,
    replace_signals: bool = False,
    trajectories: bool = False,
    comfort: float = Settings.comfort,
    reckless: float = 0.0,
    errors: float | Mapping[str, float] = 0.0,
    warn_ttc: float = Settings.warn_ttc,
    aeb_ttc: float = Settings.aeb_ttc,
    latency: float = 0.0,
    packet_loss: float = 0.0,
    loss_burst: float = 0.0,
) -> Supervisor:
    """Supervise a running simulation from its next step on.

    Args:
        backend: `traci`, `libsumo` or a traci connection.
        policy: `supervisor`, `observe`, `gentle`, `fcfs`, `coordinated`, `warn`, `aeb`,
            or your own `Policy`.
        out: The run folder. Without it, nothing is measured or written.
        overwrite: Replace a run that is in `out` already.
        junctions: The ids to supervise; by default all that have conflicts.
        equipped: The vehicles that can be commanded: a share, their ids, or a function of the id.
        position_noise: The bound on the error of each position reading, in m.
        speed_noise: The bound on the error of each speed reading, in m/s.
        thresholds: What counts as a near miss: `ssm`, `ssam` or a `Thresholds`.
        seed: For the equipped vehicles and the noise; by default SUMO's seed.
        clearance: The least distance kept between bodies, in m.
        patience: After being held this many seconds, a vehicle goes before later ones.
        solver_budget: The limit on each solver call, in CP-SAT's deterministic seconds.
        network: The network file, if SUMO's own path to it does not work from this process.
        audit: Check each step's certificate a second time, and raise an error if it fails.
        margin: The least post-encroachment time between road users from different roads, in s.
        replace_signals: Under `coordinated` or `fcfs`, let the plan take over from traffic lights.
        trajectories: Keep every trajectory at junctions in the run folder.
        comfort: The hardest that `gentle` brakes, in m/s².
        reckless: The share of drivers who ignore right of way and red lights.
        errors: The chance of a human error at each junction passed, in all or by kind.
        warn_ttc: The time to collision at which `warn` alerts a driver, in s.
        aeb_ttc: The time to collision at which `aeb` brakes, in s.
        latency: The time from a measurement to the command that rests on it, up to 1 s.
        packet_loss: The share of messages that are lost, each way.
        loss_burst: How long each loss lasts, in s; by default one step.

    Raises:
        IntersafeError: If an option is wrong or the simulation cannot be supervised.
    """
    link = link_to(backend)
    chosen = None if junctions is None else _ids(junctions)
    fitted = frozenset(_ids(equipped)) if isinstance(equipped, Iterable) else equipped
    settings = Settings(
        policy, chosen, fitted, position_noise, speed_noise, clearance, patience,
        solver_budget, link.seed() if seed is None else seed, float(bool(audit)), margin,
        replace_signals, trajectories, comfort, reckless, errors, warn_ttc, aeb_ttc,
        latency, packet_loss, loss_burst,
    )  # fmt: skip
    limits, notes = as_thresholds(thresholds), {"reckless": settings.reckless} if reckless else {}
    recording = None if out is None else Recording(Path(out).absolute(), overwrite, notes)
    return Supervisor(
        Session(link, settings, Path(network) if network else None, recording, limits)
    )
