"""Importing this loads all that a soak case needs, so that forks of the process start at once.

It starts no simulation, as what libsumo has run before changes a run.
"""

import signal
from importlib import import_module

_NEEDED = (
    "libsumo",
    "sumo_intersafe.control.auditing",
    "sumo_intersafe.experiments.soak",
    "sumo_intersafe.simulation.sensing.probe",
)


def _load() -> None:
    from sumo_intersafe.bundled import bundled_scenarios
    from sumo_intersafe.control.controller import Controller
    from sumo_intersafe.geometry.network import read_network
    from sumo_intersafe.settings import Settings

    for module in _NEEDED:
        import_module(module)
    network = read_network(bundled_scenarios()["crossroads"].with_suffix(".net.xml"))
    Controller(network, set(), Settings(), 0.1)


signal.signal(signal.SIGINT, signal.SIG_DFL)  # no traceback at a Ctrl-C while it loads
_load()
