"""The one place where users' files are opened, unpacked and decoded."""

import codecs
import gzip
import io
import json
import os
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, cast
from xml.parsers import expat

from sumo_intersafe.errors import IntersafeError

MAX_TEXT_BYTES = 16 * 2**20
MAX_XML_BYTES = 4 * 2**30
MAX_NESTING = 64
_CHUNK = 2**20
_MAX_CHUNKS_PER_TAG = 16
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")


@contextmanager
def _unpacked(path: Path) -> Iterator[io.BufferedIOBase]:
    """Open a plain or gzipped file, and turn every failure to read it into a clear error."""
    try:
        with path.open("rb") as file:
            yield gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise IntersafeError(f"{path}: the gzip data is cut off or damaged ({error})") from None
    except OSError as error:
        raise IntersafeError(f"{path}: {error.strerror or error}") from None


def _marked_encoding(head: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    if len(head) > 1 and (head[0] == 0) != (head[1] == 0):
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    declared = _DECLARED.match(head)
    return declared[1].decode() if declared else "utf-8"


def _undecodable(path: Path, error: UnicodeDecodeError, line: int) -> IntersafeError:
    line += error.object[: error.start].count(b"\n")
    return IntersafeError(
        f"{path}: line {line} has the byte 0x{error.object[error.start]:02X}, which is not "
        f"{error.encoding.upper()}. Save the file as UTF-8."
    )


def read_text(path: Path, legacy: bool = False) -> str:
    """Return a small file's text, with `\\n` line ends.

    `legacy` reads what is not Unicode as Windows-1252. It suits files in which every name is
    checked against something else, so that a wrong guess cannot pass unnoticed.
    """
    with _unpacked(path) as file:
        data = file.read(MAX_TEXT_BYTES + 1)
    if len(data) > MAX_TEXT_BYTES:
        raise IntersafeError(f"{path}: larger than the limit of {MAX_TEXT_BYTES // 2**20} MiB")
    try:
        text = data.decode(_marked_encoding(data))
    except UnicodeDecodeError as error:
        if not legacy or error.encoding != "utf-8":
            raise _undecodable(path, error, 1) from None
        text = data.decode("cp1252", "replace")
    except LookupError as error:
        raise IntersafeError(f"{path}: {error}") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def check_nesting(path: Path, text: str) -> None:
    """Refuse brackets nested so deep that a recursive parser would give up on them."""
    depth = 0
    for token in re.finditer(r'"(?:[^"\\\n]|\\.)*+"?|[][{}]', text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > MAX_NESTING:
            raise IntersafeError(f"{path}: nested deeper than {MAX_NESTING} levels")


def read_json(path: Path) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(values := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            owner = f" of {values['id']!r}" if "id" in values else ""
            raise ValueError(f"the key {key!r}{owner} is given twice")
        return values

    check_nesting(path, text := read_text(path))
    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except ValueError as error:
        raise IntersafeError(f"{path}: cut off or not valid JSON: {error}") from None


def scan_xml(
    path: Path,
    visit: Callable[[str, dict[str, str]], None],
    comment: Callable[[str], None] | None = None,
) -> None:
    """Call `visit(tag, attributes)` for each element, without holding the document in memory."""
    parser = expat.ParserCreate("utf-8")
    depth = quiet_chunks = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, quiet_chunks
        depth, quiet_chunks = depth + 1, 0
        if depth > MAX_NESTING:
            raise IntersafeError(f"{path}: elements are nested deeper than {MAX_NESTING} levels")
        try:
            visit(tag, attributes)
        except IntersafeError:
            raise
        except (KeyError, ValueError) as error:
            cause = f"lacks {error}" if isinstance(error, KeyError) else f"is wrong: {error}"
            line = parser.CurrentLineNumber
            raise IntersafeError(f"{path}: line {line}: <{tag}> {cause}") from None

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse_entity(name: str, *_: object) -> None:
        raise IntersafeError(f"{path}: declares the XML entity {name!r}; entities are not expanded")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler, parser.CommentHandler = refuse_entity, comment
    try:
        with _unpacked(path) as file:
            chunk, size = file.read(_CHUNK), 0
            decoder = codecs.getincrementaldecoder(_marked_encoding(chunk))()
            while chunk:
                size, quiet_chunks = size + len(chunk), quiet_chunks + 1
                if max(size, path.stat().st_size) > MAX_XML_BYTES:
                    raise IntersafeError(f"{path}: larger than {MAX_XML_BYTES // 2**30} GiB")
                if quiet_chunks > _MAX_CHUNKS_PER_TAG:
                    raise IntersafeError(f"{path}: over {_MAX_CHUNKS_PER_TAG} MiB between two tags")
                parser.Parse(decoder.decode(chunk), False)
                chunk = file.read(_CHUNK)
            parser.Parse("", True)
    except UnicodeDecodeError as error:
        raise _undecodable(path, error, parser.CurrentLineNumber) from None
    except LookupError as error:
        raise IntersafeError(f"{path}: {error}") from None
    except expat.ExpatError as error:
        raise IntersafeError(f"{path}: cut off or not well-formed XML: {error}") from None


class _Enough(Exception):
    pass


def root_tag(path: Path) -> str:
    """Read only up to the first tag. A file that is too large or declares entities is refused."""

    def stop(tag: str, attributes: dict[str, str]) -> None:
        raise _Enough(tag)

    try:
        scan_xml(path, stop)
    except _Enough as found:
        return str(found)
    return ""


def with_includes(paths: list[Path]) -> list[Path]:
    """Add the files that SUMO's `<include>` elements name."""
    found = list(dict.fromkeys(paths))
    for path in found:

        def note(tag: str, values: dict[str, str], folder: Path = path.parent) -> None:
            if (
                tag == "include"
                and (new := Path(os.path.normpath(folder / values["href"]))) not in found
            ):
                found.append(new)

        scan_xml(path, note)
    return found


def starts_with(path: Path) -> str:
    """Return a file's first few characters, to tell its format by."""
    with _unpacked(path) as file:
        head = file.read(256)
    marked = _marked_encoding(head)
    return head.decode(marked if marked.startswith("utf") else "ascii", "replace").lstrip()


@contextmanager
def open_text(path: Path) -> Iterator[io.TextIOWrapper]:
    """Stream a large UTF-8 file."""
    with _unpacked(path) as file:
        try:
            yield io.TextIOWrapper(cast(BinaryIO, file), "utf-8-sig", newline="")
        except UnicodeDecodeError as error:
            raise IntersafeError(f"{path}: not UTF-8 text ({error.reason})") from None
