"""Eight floats that a kernel handles as one value, since LLVM only vectorises long and simple loops by itself.

A kernel gets them from `load` or `spread`, and combines them with `+`, `-`, `*`, `minimum`, `maximum` and `if_below`,
which also take plain numbers beside them. `store`, `total` and `least` take them apart again. They have the precision
of the array or the number that they came from. None of this can be called outside a kernel.
"""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from crossdock.arrays import Floats
from crossdock.machine.compiled import inner

LANES = 8
"""How many floats there are in one value."""

Lanes = Any
"""Such a value, or a number that stands for one. Only Numba knows its type."""

_Numba = Any
"""An object of Numba's compiler or of llvmlite. Neither library has types."""
_Intrinsic = tuple[_Numba, Callable[..., _Numba]]
"""For the types of its arguments, a function's signature and the function that writes its code."""

_FUSED = ("contract",)
"""This flag lets a product and a sum become one instruction."""


def padded(count: int) -> int:
    """The least multiple of `LANES` that holds so many numbers, `count`."""
    return math.ceil(count / LANES) * LANES


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: _Numba) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: _Numba, kind: _LanesType) -> None:
        super().__init__(manager, kind, ir.VectorType(manager.lookup(kind.dtype).get_value_type(), LANES))


def _as_lanes(context: _Numba, builder: _Numba, value: _Numba, kind: _Numba, wanted: _LanesType) -> _Numba:
    """The `value` of some `kind` itself if it has lanes, and else that number in every lane."""
    if isinstance(kind, _LanesType):
        return value
    empty = ir.Constant(context.get_value_type(wanted), ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, kind, wanted.dtype), ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def _address(context: _Numba, builder: _Numba, kind: _Numba, array: _Numba, start: _Numba) -> _Numba:
    entry = builder.gep(context.make_array(kind)(context, builder, array).data, [start])
    return builder.bitcast(entry, context.get_value_type(_LanesType(kind.dtype)).as_pointer())


def _load(_: _Numba, array: _Numba, start: _Numba) -> _Intrinsic | None:
    def generate(context: _Numba, builder: _Numba, signature: _Numba, values: _Numba) -> _Numba:
        # An array is only aligned as one float is, and not as a vector would be.
        return builder.load(_address(context, builder, array, *values), align=array.dtype.bitwidth // 8)

    return (_LanesType(array.dtype)(array, types.intp), generate) if array.layout == "C" else None


def _store(_: _Numba, array: _Numba, start: _Numba, lanes: _Numba) -> _Intrinsic | None:
    def generate(context: _Numba, builder: _Numba, signature: _Numba, values: _Numba) -> None:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=array.dtype.bitwidth // 8)

    return (types.void(array, types.intp, _LanesType(array.dtype)), generate) if array.layout == "C" else None


def _spread(_: _Numba, number: _Numba) -> _Intrinsic:
    def generate(context: _Numba, builder: _Numba, signature: _Numba, values: _Numba) -> _Numba:
        return _as_lanes(context, builder, values[0], number, signature.return_type)

    return _LanesType(number)(number), generate


def _if_below(_: _Numba, first: _Numba, second: _Numba, then: _Numba, otherwise: _Numba) -> _Intrinsic:
    def generate(context: _Numba, builder: _Numba, signature: _Numba, values: _Numba) -> _Numba:
        lanes = [_as_lanes(context, builder, *pair, first) for pair in zip(values, signature.args, strict=True)]
        return builder.select(builder.fcmp_ordered("<", *lanes[:2]), *lanes[2:])

    return first(first, second, then, otherwise), generate


def _reduction(name: str, lanes: _LanesType, starts_from_zero: bool) -> _Intrinsic:
    """One of LLVM's reductions, which may take the lanes in any order."""

    def generate(context: _Numba, builder: _Numba, signature: _Numba, values: _Numba) -> _Numba:
        number = context.get_value_type(lanes.dtype)
        arguments = [number(-0.0), *values] if starts_from_zero else values
        kind = ir.FunctionType(number, [argument.type for argument in arguments])
        full_name = f"llvm.vector.reduce.{name}.v{LANES}f{lanes.dtype.bitwidth}"
        function = get_or_insert_function(builder.module, kind, full_name)
        return builder.call(function, arguments, fastmath=("reassoc", "nnan"))

    return lanes.dtype(lanes), generate


load = intrinsic(_load)
"""`load(array, start)` is `array.flat[start : start + 8]`. The array must be contiguous, and no index is checked."""
store = intrinsic(_store)
"""`store(array, start, lanes)` writes them where `load` would read."""
spread = intrinsic(_spread)
"""`spread(number)` has that number in every lane."""
if_below = intrinsic(_if_below)
"""`if_below(first, second, then, otherwise)` chooses in each lane. All but the first may be plain numbers."""
total = intrinsic(lambda _, lanes: _reduction("fadd", lanes, starts_from_zero=True))
"""`total(lanes)` is their sum."""
least = intrinsic(lambda _, lanes: _reduction("fmin", lanes, starts_from_zero=False))
"""`least(lanes)` is the least of them, none of which may be NaN."""


def minimum(first: Lanes, second: Lanes) -> Lanes:
    """In each lane, the lesser of the `first` and the `second`."""
    return min(first, second)


def maximum(first: Lanes, second: Lanes) -> Lanes:
    """In each lane, the greater of the `first` and the `second`."""
    return max(first, second)


@inner
def place_of_least(values: Floats) -> int:
    """The first place of the least of some `values`."""
    place = 0
    for other in range(1, len(values)):
        if values[other] < values[place]:
            place = other
    return place


def _common_type(first: _Numba, second: _Numba) -> _LanesType | None:
    kinds = {kind for kind in (first, second) if not isinstance(kind, types.Number)}
    return next((kind for kind in kinds if isinstance(kind, _LanesType) and len(kinds) == 1), None)


def _define(functions: list[Callable[..., object]], write: Callable[[_Numba, _Numba, _Numba], _Numba]) -> None:
    """Let kernels call these `functions` of two values. `write(builder, first, second)` makes their instruction."""

    def generate(context: _Numba, builder: _Numba, signature: _Numba, values: _Numba) -> _Numba:
        typed = zip(values, signature.args, strict=True)
        return write(builder, *(_as_lanes(context, builder, *pair, signature.return_type) for pair in typed))

    for function in functions:
        type_callable(function)(lambda _: _common_type)
        for kinds in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
            lower_builtin(function, *kinds)(generate)


def _choose(comparison: str, builder: _Numba, first: _Numba, second: _Numba) -> _Numba:
    return builder.select(builder.fcmp_ordered(comparison, first, second), first, second)


_define([operator.add, operator.iadd], partial(ir.IRBuilder.fadd, flags=_FUSED))
_define([operator.sub, operator.isub], partial(ir.IRBuilder.fsub, flags=_FUSED))
_define([operator.mul, operator.imul], partial(ir.IRBuilder.fmul, flags=_FUSED))
_define([minimum], partial(_choose, "<"))
_define([maximum], partial(_choose, ">"))
