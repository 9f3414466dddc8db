"""Typed rows that kernels, Python and mypy all read by field name.

A row is declared as a class of annotated fields: `float`, `int`, `bool` or another row.
"""

import ctypes
import os
from functools import cache, lru_cache
from typing import Any, Protocol, TypeVar, cast, get_type_hints

import numpy as np

_Row = TypeVar("_Row")
_INTERPRETED = os.environ.get("NUMBA_DISABLE_JIT", "0") != "0"
_SCALARS = {float: ctypes.c_double, int: ctypes.c_int32, bool: ctypes.c_bool}


class Table(Protocol[_Row]):
    def __len__(self) -> int: ...

    def __getitem__(self, index: int, /) -> _Row: ...

    def __setitem__(self, index: int, row: _Row, /) -> None: ...


@cache
def _structure(row: type) -> Any:
    hints = get_type_hints(row).items()
    fields = [(name, _SCALARS.get(kind) or _structure(kind)) for name, kind in hints]
    return type(row.__name__, (ctypes.Structure,), {"_fields_": fields, "__slots__": ()})


@lru_cache(maxsize=256)  # ctypes would make the class anew whenever the last table of it has gone
def _array_type(row: type, count: int) -> Any:
    return _structure(row) * count


@cache
def _dtype(row: type) -> Any:
    return np.dtype(_structure(row))


def new_table(row: type[_Row], count: int, old: Table[_Row] | None = None) -> Table[_Row]:
    """Return zeroed rows for kernels to work on, starting with a copy of the `old` ones."""
    array = np.zeros(count, _dtype(cast(type, row)))
    if old is not None:
        data = bytes(cast(Any, old))
        array.view(np.uint8)[: len(data)] = np.frombuffer(data, np.uint8)
    return _for_kernels(row, array)


def table_of(row: type[_Row], values: list[tuple[Any, ...]]) -> Table[_Row]:
    """Return rows from a tuple of the fields of each."""
    return _for_kernels(row, np.array(values, _dtype(cast(type, row))))


def table_over(row: type[_Row], values: Any) -> Table[_Row]:
    """Return rows whose fields are all floats, on the memory of an array with a column for each."""
    return _for_kernels(row, values.reshape(-1).view(_dtype(cast(type, row))))


def _for_kernels(row: type[_Row], array: Any) -> Table[_Row]:
    table = cast(Table[_Row], array)
    return for_python(row, table) if _INTERPRETED else table


def for_python(row: type[_Row], table: Table[_Row]) -> Table[_Row]:
    """Return a view of the same memory whose rows Python can read and write by attribute."""
    return cast(Table[_Row], _array_type(cast(type, row), len(table)).from_buffer(table))


def blank(row: type[_Row]) -> _Row:
    return cast(_Row, _structure(cast(type, row))())
