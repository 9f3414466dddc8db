"""Hand many arrays to a kernel as one pointer.

Numba spells out a tuple of arrays in every call, seven words for each array. With the tables of
the world, that was most of the code to compile. This uses numba's interface for extensions.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Final

import numba
import numpy as np
from numba import extending
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate

_WORDS: Final = 4
"""For each array: the address of its data, then up to three dimensions."""
_WORD = cgutils.intp_t


@dataclass(frozen=True, eq=False)
class Bundle:
    """Derive a frozen dataclass of contiguous arrays. Kernels read its fields as Python does.

    A field must have the same dtype and number of dimensions in every instance of a class.
    """

    def __iter__(self) -> Iterator[Any]:
        return (getattr(self, field.name) for field in fields(self))

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy must not keep the addresses of the original."""
        return type(self), tuple(self)

    @cached_property
    def _directory(self) -> Any:
        directory = np.zeros((len(fields(self)), _WORDS), np.intp)
        for row, array in zip(directory, self, strict=True):
            assert array.flags.c_contiguous
            row[: array.ndim + 1] = array.ctypes.data, *array.shape
        return directory

    @cached_property
    def _address(self) -> int:
        return int(self._directory.ctypes.data)


class _BundleType(numba.types.Type):  # type: ignore[misc]
    def __init__(self, bundle: Bundle) -> None:
        self.members = {one.name: numba.typeof(getattr(bundle, one.name)) for one in fields(bundle)}
        super().__init__(type(bundle).__name__)

    @property
    def key(self) -> Any:
        return self.name, tuple(self.members.items())


_TYPES: dict[type, _BundleType] = {}


@extending.typeof_impl.register(Bundle)  # type: ignore[untyped-decorator]
def _type_of(bundle: Bundle, _: object) -> _BundleType:
    if type(bundle) not in _TYPES:
        _TYPES[type(bundle)] = _BundleType(bundle)
    return _TYPES[type(bundle)]


@extending.register_model(_BundleType)
class _Model(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _BundleType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@extending.unbox(_BundleType)  # type: ignore[untyped-decorator]
def _from_python(_: _BundleType, bundle: Any, call: Any) -> Any:
    address = call.pyapi.object_getattr_string(bundle, "_address")
    pointer = call.builder.bitcast(call.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    call.pyapi.decref(address)
    return extending.NativeValue(pointer, is_error=call.pyapi.c_api_error())


@extending.infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _BundleType

    def generic_resolve(self, kind: _BundleType, name: str) -> Any:
        return kind.members.get(name)


@extending.lower_getattr_generic(_BundleType)  # type: ignore[untyped-decorator]
def _get_field(context: Any, builder: Any, kind: _BundleType, directory: Any, name: str) -> Any:
    member, start = kind.members[name], list(kind.members).index(name) * _WORDS
    data, *shape = words = [
        builder.load(builder.gep(directory, [_WORD(start + at)])) for at in range(member.ndim + 1)
    ]
    for word in words:  # so LLVM need not read it again after each write to an array
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
    item = context.get_data_type(member.dtype)
    strides = [size := _WORD(context.get_abi_sizeof(item))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(member)(context, builder)
    data = builder.inttoptr(data, item.as_pointer())
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
    )
    return array._getvalue()
