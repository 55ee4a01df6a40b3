"""One vector instruction by hand: LLVM only vectorises long loops, and a dock has few doors."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_item_pointer
from numba.extending import intrinsic

LANES = 4
"""How many numbers `add_four` adds at once."""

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
