"""Find and call SUMO's programs."""

import os
import shutil
import subprocess
from pathlib import Path

import sumo

from sumo_intersafe.errors import IntersafeError


def program(name: str, home: Path | None = None) -> str:
    """Return the path of a SUMO program: the one that came with this package, or the user's own.

    `home` is a SUMO installation, or the `sumo` program in one.
    """
    root = Path(sumo.SUMO_HOME) if home is None else home
    if home and home.is_file() and name == "sumo":
        return str(home.absolute())
    for folder in (root / "bin", root.parent if root.is_file() else root):
        if found := shutil.which(name, path=folder.absolute()):
            return found
    raise IntersafeError(f"{root}: there is no program {name!r} here")


def environment(home: Path | None = None) -> dict[str, str]:
    return dict(os.environ) if home else {**os.environ, "SUMO_HOME": sumo.SUMO_HOME}


def error_text(log: str) -> str:
    """Pick SUMO's own account of a failure from its output."""
    lines = log.replace("Quitting (on error).", "").strip().splitlines()
    start = next((n for n, line in enumerate(lines) if "Error: " in line), max(len(lines) - 3, 0))
    return "\n".join(line for line in lines[start : start + 12] if line.strip())


def call(name: str, *arguments: object, about: Path, home: Path | None = None) -> str:
    """Run a program to its end and return what it printed. Errors name the file it is `about`."""
    try:
        done = subprocess.run(
            [program(name, home), *map(str, arguments)], capture_output=True, check=False,
            encoding="utf-8", errors="replace", env=environment(home),
        )  # fmt: skip
    except OSError as error:
        raise IntersafeError(f"{program(name, home)}: {error.strerror}") from None
    if done.returncode:
        raise IntersafeError(f"{about}: {name} says: {error_text(done.stderr or done.stdout)}")
    return done.stdout
