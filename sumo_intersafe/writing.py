"""Write files whole or not at all, and say clearly when that fails."""

import json
import os
import time
import xml.etree.ElementTree as ET
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from sumo_intersafe.errors import FolderInUse, IntersafeError

_TRIES, _PAUSE_S = 40, 0.05


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise IntersafeError(f"{path}: cannot write there: {cause}") from None


class Claim:
    """The sole right to write to a folder. It ends with `close`, or with the process."""

    def __init__(self, folder: Path) -> None:
        from filelock import FileLock, Timeout  # slow to load

        self.folder, self._lock = folder, FileLock(folder / ".lock", 0, thread_local=False)
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
            try:
                self._lock.acquire()
            except Timeout:
                raise FolderInUse(
                    f"{folder}: another run is still writing there; choose another folder"
                ) from None

    def close(self) -> None:
        if self._lock.is_locked:
            with suppress(OSError):  # Windows keeps a file that is open
                Path(self._lock.lock_file).unlink()
            self._lock.release()


def _replace(draft: Path, path: Path) -> None:
    """Windows refuses to replace a file while a reader has it open, so wait for a brief one."""
    for _ in range(_TRIES - 1):
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(_PAUSE_S)
    draft.replace(path)


def write_text(path: Path, text: str) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_text(text, encoding="utf-8", newline="")
            _replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)


def write_json(path: Path, value: Any) -> None:
    write_text(path, json.dumps(value, indent=2, allow_nan=False) + "\n")


def element(tag: str, /, **attributes: object) -> ET.Element:
    return ET.Element(tag, {name: str(value) for name, value in attributes.items()})


def write_xml(path: Path, tag: str, children: Iterable[ET.Element]) -> None:
    root = element(tag)
    root.extend(children)
    ET.indent(root, "    ")
    write_text(path, ET.tostring(root, "unicode") + "\n")
