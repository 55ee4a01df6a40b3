"""One vector instruction by hand: LLVM only vectorises long loops, and a dock has few doors."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_item_pointer
from numba.extending import intrinsic


def _add_four(_: Any, row: Any, start: Any, factor: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = ir.VectorType(ir.DoubleType(), 4)
        array = context.make_array(row)(context, builder, arguments[0])
        pointer = builder.bitcast(get_item_pointer(context, builder, row, array, [arguments[1]]), vector.as_pointer())
        factors = addends = ir.Constant(vector, ir.Undefined)
        for lane in range(4):
            factors = builder.insert_element(factors, arguments[2], ir.IntType(32)(lane))
            addends = builder.insert_element(addends, builder.extract_value(arguments[3], lane), ir.IntType(32)(lane))
        builder.store(builder.fadd(builder.load(pointer, align=8), builder.fmul(factors, addends)), pointer, align=8)

    return types.void(row, types.intp, types.float64, types.UniTuple(types.float64, 4)), generate


add_four = intrinsic(_add_four)
"""In kernels only, `add_four(row, start, factor, values)`: row[start : start + 4] += factor * values."""
