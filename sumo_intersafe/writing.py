"""Write files whole or not at all, and say clearly when that fails."""

import json
import os
import xml.etree.ElementTree as ET
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sumo_intersafe.errors import IntersafeError


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise IntersafeError(f"{path}: cannot write there: {cause}") from None


def write_text(path: Path, text: str) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_text(text, encoding="utf-8", newline="")
            draft.replace(path)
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
