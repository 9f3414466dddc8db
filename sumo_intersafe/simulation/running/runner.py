"""Run a scenario to its end, supervised and recorded."""

import math
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from sumo_intersafe.reading import scan_xml
from sumo_intersafe.recording.folder import check_folder, read_summary
from sumo_intersafe.settings import Settings
from sumo_intersafe.simulation.running.launch import launched
from sumo_intersafe.simulation.running.scenario import Scenario
from sumo_intersafe.simulation.running.session import Recording, Session
from sumo_intersafe.simulation.running.supervisor import link_to
from sumo_intersafe.thresholds import PRESETS, Thresholds
from sumo_intersafe.writing import writing

COLOURS = {"brake": (255, 40, 40, 255), "accelerate": (0, 220, 255, 255)}
_OTHER_ACTIONS = 255, 150, 0, 255
_FIRST_VIEW, _VIEW_M = "View #0", 40.0

Progress = Callable[[float, float], None]
"""Told the simulated seconds so far, and in all; the latter may be infinite."""


class _Painter:
    """Colours overridden vehicles, and gives them their own colours back."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._own: dict[str, tuple[int, ...]] = {}

    def paint(self) -> None:
        link, overrides = self.session.link, self.session.overrides
        api, arrived = link.api.vehicle, link.events.arrived
        for name in self._own.keys() - overrides.keys():
            colour = self._own.pop(name)
            if name not in arrived:
                api.setColor(name, colour)
        for name, override in overrides.items():
            if name not in self._own:
                own = api.getColor(name)
                # SUMO reports its default yellow for a vehicle that takes its type's colour.
                inherits = own == (255, 255, 0, 255)
                kind = api.getTypeID(name)
                self._own[name] = link.api.vehicletype.getColor(kind) if inherits else own
            api.setColor(name, COLOURS.get(override.action, _OTHER_ACTIONS))


def _aim_view(session: Session, scenario: Scenario) -> None:
    """Show the largest supervised junction, unless the user's own settings have a viewport."""
    tags = set[str]()
    for path in scenario.files("gui-settings-file"):
        scan_xml(path, lambda tag, _: tags.add(tag))
    junctions = session.network.select(session.settings.junctions)
    if junctions and "viewport" not in tags:
        api, largest = session.link.api, max(junctions, key=lambda j: (len(j.movements), j.id))
        x, y = api.junction.getPosition(largest.id)
        api.gui.setBoundary(_FIRST_VIEW, x - _VIEW_M, y - _VIEW_M, x + _VIEW_M, y + _VIEW_M)


def _drive(session: Session, scenario: Scenario, progress: Progress | None) -> None:
    link, painter = session.link, _Painter(session)
    if scenario.gui:
        _aim_view(session, scenario)
    begin = time = link.time
    end = link.api.simulation.getEndTime()
    end = begin + scenario.seconds if scenario.seconds else end if end >= 0 else math.inf
    while time < end - 1e-6 and link.api.simulation.getMinExpectedNumber():
        link.api.simulationStep()
        time = link.time
        if scenario.gui:
            painter.paint()
        if progress:
            progress(time - begin, end - begin)


def run_scenario(
    scenario: Scenario,
    settings: Settings,
    out: Path,
    *,
    overwrite: bool = False,
    thresholds: Thresholds = PRESETS["ssm"],
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Return the run's summary. The seed in force is SUMO's, whatever `settings` holds."""
    check_folder(out, overwrite)
    scenario.check()
    notes = {"reckless": scenario.reckless, "sumo_arguments": scenario.arguments()}
    session = None
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "sumo.log")
        try:
            with launched(scenario, log) as backend:
                link, complete = link_to(backend), False
                recording = Recording(out.absolute(), overwrite, notes)
                session = Session(
                    link,
                    replace(settings, seed=link.seed(), reckless=scenario.reckless),
                    None,
                    recording,
                    thresholds,
                )
                try:
                    _drive(session, scenario, progress)
                    complete = True
                finally:
                    session.close(complete)
        finally:
            if session:
                with writing(out):
                    shutil.copyfile(log, out / log.name)
    return read_summary(out)
