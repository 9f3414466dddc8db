"""A SUMO scenario, and the command line that runs it."""

import os
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.reading import root_tag, scan_xml
from sumo_intersafe.settings import check_number
from sumo_intersafe.simulation.backends.options import expand, seconds
from sumo_intersafe.simulation.running.programs import call
from sumo_intersafe.writing import element, write_xml

INPUT_OPTIONS = ("net-file", "route-files", "additional-files", "weight-files", "load-state")
_UNLESS_SET = {
    "step-length": "0.1",
    "collision.action": "warn",
    "collision.mingap-factor": "0",
    "no-step-log": "true",
}


@dataclass(frozen=True)
class Scenario:
    config: Path
    reckless: float = 0.0
    seconds: float | None = None
    step_length: float | None = None
    seed: int | None = None
    gui: bool = False
    sumo: Path | None = None
    """The user's own SUMO."""
    extra: tuple[str, ...] = ()
    """More options for SUMO."""

    def __post_init__(self) -> None:
        check_number("reckless", self.reckless, 0, 1)
        if self.seconds is not None:
            check_number("seconds", self.seconds, 0.001)
        if self.step_length is not None:
            check_number("step_length", self.step_length, 0.001, 10)

    def _given(self) -> list[str]:
        given = ["-c", str(self.config.absolute()), *self.extra]
        for name, value in ("--step-length", self.step_length), ("--seed", self.seed):
            given += [] if value is None else [name, str(value)]
        return given

    @cached_property
    def options(self) -> dict[str, str]:
        """The options that are set, as SUMO itself reads them, with absolute paths."""
        scan_xml(self.config, lambda *_: None)
        options: dict[str, str] = {}

        def note(tag: str, values: dict[str, str]) -> None:
            if "value" in values:
                options[tag] = values["value"]

        with tempfile.TemporaryDirectory() as folder:
            saved = Path(folder, "saved.sumocfg")
            call("sumo", *self._given(), "-C", saved, about=self.config, home=self.sumo)
            scan_xml(saved, note)
            for name in options.keys() & {*INPUT_OPTIONS, "gui-settings-file"}:
                paths = [self._located(unquote(part), folder) for part in options[name].split(",")]
                options[name] = ",".join(paths)
        return options

    @staticmethod
    def _located(name: str, folder: str) -> str:
        """SUMO saves a path as seen from `folder`, even one that starts with a variable."""
        _, mark, rest = name.partition("${")
        if mark and Path(whole := expand(mark + rest)).is_absolute():
            return whole
        return os.path.normpath(Path(folder, expand(name)))

    def step(self) -> float:
        return seconds(self.options.get("step-length", _UNLESS_SET["step-length"]))

    def files(self, option: str) -> list[Path]:
        return [Path(name) for name in self.options.get(option, "").split(",") if name]

    def check(self) -> None:
        """Refuse what SUMO would hang on, or would fail on without a clear word."""
        has_screen = os.environ.get("DISPLAY") or sys.platform in ("win32", "darwin")
        if self.gui and not has_screen:
            raise IntersafeError("--gui needs a display, and DISPLAY is not set")
        if not self.files("net-file"):
            raise IntersafeError(f"{self.config}: names no network (net-file)")
        for option in INPUT_OPTIONS:
            for path in filter(Path.is_file, self.files(option)):
                root_tag(path)

    def arguments(self) -> list[str]:
        added = {name: value for name, value in _UNLESS_SET.items() if name not in self.options}
        if not any(word.startswith("--collision.check-junctions") for word in self.extra):
            added["collision.check-junctions"] = "true"
        if self.gui:
            shown = {"start": "true", "quit-on-end": "true", "delay": "50"}
            added |= {name: value for name, value in shown.items() if name not in self.options}
        return [*self._given(), *(f"--{name}={value}" for name, value in added.items())]


def write_config(path: Path, options: Mapping[str, str]) -> Path:
    write_xml(path, "configuration", [element(name, value=v) for name, v in options.items()])
    return path
