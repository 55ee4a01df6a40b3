"""Vector instructions by hand: LLVM only does well on long loops, and a dock has few doors and trucks."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_item_pointer, get_or_insert_function
from numba.extending import intrinsic

LANES = 4
"""How many numbers `add_four` adds at once."""
BLOCK = 32
"""How many numbers `sum_of_negatives` takes at once."""

_Numba = Any
"""An object of Numba's compiler or of llvmlite. Neither library has types."""


def _add_four(
    typing_context: _Numba, row: _Numba, start: _Numba, factor: _Numba, values: _Numba
) -> tuple[_Numba, Callable[..., None]]:
    """Numba calls this with the types of the arguments. It gets a signature, and a function that writes the code."""

    def generate(context: _Numba, builder: _Numba, signature: _Numba, arguments: _Numba) -> None:
        row_value, start_value, factor_value, four_values = arguments
        vector = ir.VectorType(ir.DoubleType(), LANES)
        array = context.make_array(row)(context, builder, row_value)
        first_entry = get_item_pointer(context, builder, row, array, [start_value])
        pointer = builder.bitcast(first_entry, vector.as_pointer())

        factors = addends = ir.Constant(vector, ir.Undefined)
        for lane in range(LANES):
            index = ir.IntType(32)(lane)
            factors = builder.insert_element(factors, factor_value, index)
            addends = builder.insert_element(addends, builder.extract_value(four_values, lane), index)

        # A row is only aligned as one float is, and not as a vector would be.
        old = builder.load(pointer, align=8)
        new = builder.fadd(old, builder.fmul(factors, addends))
        builder.store(new, pointer, align=8)

    return types.void(row, types.intp, types.float64, types.UniTuple(types.float64, LANES)), generate


add_four = intrinsic(_add_four)
"""In kernels only, `add_four(row, start, factor, values)` does `row[start : start + 4] += factor * values`."""


def _sum_of_negatives(
    typing_context: _Numba, first: _Numba, second: _Numba, start: _Numba
) -> tuple[_Numba, Callable[..., _Numba]]:
    """Numba calls this as it does `_add_four`."""

    def generate(context: _Numba, builder: _Numba, signature: _Numba, arguments: _Numba) -> _Numba:
        vector = ir.VectorType(ir.IntType(32), BLOCK)

        def block(row: _Numba, row_value: _Numba) -> _Numba:
            array = context.make_array(row)(context, builder, row_value)
            first_entry = get_item_pointer(context, builder, row, array, [arguments[2]])
            return builder.load(builder.bitcast(first_entry, vector.as_pointer()), align=4)

        differences = builder.sub(block(first, arguments[0]), block(second, arguments[1]))
        zeros = ir.Constant(vector, None)
        negatives = builder.select(builder.icmp_signed("<", differences, zeros), differences, zeros)
        adding = ir.FunctionType(ir.IntType(32), [vector])
        add_up = get_or_insert_function(builder.module, adding, f"llvm.vector.reduce.add.v{BLOCK}i32")
        return builder.call(add_up, [negatives])

    return types.int32(first, second, types.intp), generate


sum_of_negatives = intrinsic(_sum_of_negatives)
"""In kernels only: `np.minimum(0, first - second)[start : start + 32].sum()`, for two rows of 32-bit integers."""
