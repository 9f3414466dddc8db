"""Ask many getters in one TraCI message.

A subscription would be as quick, but it merges with the user's own and shows in their results.
"""

import struct
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from traci import constants as tc

_STATUS_BYTES = 7
_whole, _real, _point = (struct.Struct(layout).unpack_from for layout in ("!i", "!d", "!dd"))


def _text(value: str) -> bytes:
    data = value.encode()
    return struct.pack("!i", len(data)) + data


def _framed(body: bytes) -> bytes:
    if len(body) < 255:
        return bytes([len(body) + 1]) + body
    return struct.pack("!Bi", 0, len(body) + 5) + body


@lru_cache(maxsize=100_000)
def question(command: int, variable: int, name: str) -> bytes:
    return _framed(bytes([command, variable]) + _text(name))


def answer(command: int, variable: int, name: str, value: int | Sequence[str]) -> bytes:
    """Return what SUMO sends, after the status, for a getter of a number or of a list of ids."""
    if isinstance(value, int):
        data = struct.pack("!Bi", tc.TYPE_INTEGER, value)
    else:
        data = struct.pack("!Bi", tc.TYPE_STRINGLIST, len(value)) + b"".join(map(_text, value))
    return _framed(bytes([command + 16, variable]) + _text(name) + data)


def _texts(data: bytes, at: int, count: int) -> tuple[tuple[str, ...], int]:
    found = []
    for _ in range(count):
        end = at + 4 + _whole(data, at)[0]
        found.append(data[at + 4 : end].decode())
        at = end
    return tuple(found), at


def _value(data: bytes, at: int) -> tuple[Any, int]:
    kind, at = data[at], at + 1
    if kind == tc.TYPE_DOUBLE:
        return _real(data, at)[0], at + 8
    if kind == tc.TYPE_STRING:
        end = at + 4 + _whole(data, at)[0]
        return data[at + 4 : end].decode(), end
    if kind == tc.POSITION_2D:
        return _point(data, at), at + 16
    if kind == tc.TYPE_INTEGER:
        return _whole(data, at)[0], at + 4
    return _texts(data, at + 4, _whole(data, at)[0])


def ask_all(connection: Any, questions: Sequence[bytes]) -> list[Any]:
    """Return an answer for each question; None where SUMO refuses it."""
    if not questions:
        return []
    message = b"".join(questions)
    with connection._lock:
        connection._socket.sendall(struct.pack("!i", len(message) + 4) + message)
        reply = connection._recvExact()
    if not reply:
        raise ConnectionError("SUMO has closed the connection")
    data, at, values = reply._content, 0, list[Any]()
    for _ in questions:
        if data[at] != _STATUS_BYTES:
            values.append(None)
            at += data[at] or _whole(data, at + 1)[0]
            continue
        at += _STATUS_BYTES
        at += 3 if data[at] else 7  # the length, the command and the variable
        value, at = _value(data, at + 4 + _whole(data, at)[0])
        values.append(value)
    return values
