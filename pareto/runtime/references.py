"""Handing a large named tuple to kernels as one pointer.

numba passes a tuple by value: about ten machine words for each array in it, at every call. With
dozens of arrays, that dominates both the time to compile and the time of a short call. A reference
is the address of a table of words, from which a kernel reads only the fields that it names.
"""

import hashlib
import operator
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import imputils, types
from numba.core.types.containers import BaseNamedTuple
from numba.core.typing import templates
from numba.extending import NativeValue, models, register_model, unbox
from numba.np.arrayobj import make_array, populate_array

Record = TypeVar("Record")

_WORD = ir.IntType(64)


def by_reference(record: Record) -> Record:
    """A stand-in for a named tuple of numbers, C-ordered arrays, references and such tuples."""
    return cast(Record, _Reference([record]))


def all_by_reference(records: Sequence[Record]) -> Sequence[Record]:
    """The same for several tuples of one type, which a kernel can index."""
    return cast(Sequence[Record], _Reference(records))


class _Reference:
    def __init__(self, records: Sequence[Any]) -> None:
        [target] = {numba.typeof(record) for record in records}
        self._records = records  # which keeps their arrays alive
        self._table = np.array([word for each in records for word in _words(each)], np.int64)
        self._numba_type_ = _ReferenceType(target)
        self._address = self._table.ctypes.data

    def __getattr__(self, name: str) -> Any:
        return getattr(self._records[0], name)

    def __getitem__(self, place: int) -> Any:
        return self._records[place]

    def __reduce__(self) -> tuple[Any, ...]:
        return _Reference, (self._records,)


def _words(value: Any) -> Iterator[int]:
    if isinstance(value, _Reference):
        yield value._address
    elif isinstance(value, tuple):
        for field in value:
            yield from _words(field)
    elif isinstance(value, np.ndarray):
        assert value.flags.c_contiguous
        yield from (value.ctypes.data, *value.shape)
    else:
        yield int(np.float64(value).view(np.int64) if isinstance(value, float) else value)


def _length(kind: Any) -> int:
    """In words."""
    if isinstance(kind, BaseNamedTuple):
        return sum(map(_length, kind))
    return 1 + kind.ndim if isinstance(kind, types.Array) else 1


class _ReferenceType(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        digest = hashlib.sha256(f"{target} {target.fields}".encode()).hexdigest()[:12]
        super().__init__(f"{target.instance_class.__name__}_{digest}")


@register_model(_ReferenceType)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(_ReferenceType)  # type: ignore[untyped-decorator]
def _unbox(kind: Any, reference: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(reference, "_address")
    pointer = c.builder.inttoptr(c.pyapi.long_as_longlong(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


@templates.infer_getattr
class _Fields(templates.AttributeTemplate):  # type: ignore[misc]
    key = _ReferenceType

    def generic_resolve(self, reference: Any, name: str) -> Any:
        kind = reference.target[reference.target.fields.index(name)]
        return _ReferenceType(kind) if isinstance(kind, BaseNamedTuple) else kind


@imputils.lower_getattr_generic(_ReferenceType)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, reference: Any, table: Any, name: str) -> Any:
    place = reference.target.fields.index(name)
    kind, first = reference.target[place], sum(map(_length, reference.target.types[:place]))
    if isinstance(kind, BaseNamedTuple):
        return builder.gep(table, [_WORD(first)])
    words = [builder.load(builder.gep(table, [_WORD(first + k)])) for k in range(_length(kind))]
    for word in words:  # so that the compiler may keep it in a register
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
    if isinstance(kind, types.Array):
        return _array(context, builder, kind, words[0], words[1:])
    if isinstance(kind, _ReferenceType):
        return builder.inttoptr(words[0], _WORD.as_pointer())
    if isinstance(kind, types.Float):
        return builder.bitcast(words[0], ir.DoubleType())
    return context.cast(builder, words[0], types.int64, kind)


def _array(context: Any, builder: Any, kind: Any, address: Any, shape: list[Any]) -> Any:
    item = context.get_data_type(kind.dtype)
    strides = [_WORD(context.get_abi_sizeof(item))]
    for extent in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], extent))
    array = make_array(kind)(context, builder)
    populate_array(
        array, builder.inttoptr(address, item.as_pointer()), shape, strides, strides[-1], None
    )
    return array._getvalue()


@templates.infer_global(operator.getitem)
class _Item(templates.AbstractTemplate):  # type: ignore[misc]
    def generic(self, given: Any, _: Any) -> Any:
        is_ours = isinstance(given[0], _ReferenceType)
        return given[0](given[0], types.int64) if is_ours else None


@imputils.lower_builtin(operator.getitem, _ReferenceType, types.int64)  # type: ignore[untyped-decorator]
def _item(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    length = _WORD(_length(signature.return_type.target))
    return builder.gep(given[0], [builder.mul(given[1], length)])
