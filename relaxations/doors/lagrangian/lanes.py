"""The one step that the subproblem's search repeats, as vector instructions: LLVM only vectorises long loops."""

import math
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_item_pointer
from numba.extending import intrinsic

LANES = 8
"""How many floats one step takes."""

Compiler = Any
"""A type, value or helper of Numba's compiler, which has no type annotations."""


def padded_width(destinations: int) -> int:
    """The length of a table's row for so many `destinations`: the next multiple of `LANES`."""
    return math.ceil(destinations / LANES) * LANES


def _lower_to_sum(
    _: Compiler,
    least: Compiler,
    at: Compiler,
    first: Compiler,
    first_at: Compiler,
    second: Compiler,
    second_at: Compiler,
) -> Compiler:
    """Numba calls this with the arguments' types. It returns the signature, and a function that writes the code."""

    def generate(context: Compiler, builder: Compiler, signature: Compiler, arguments: Compiler) -> None:
        vector = ir.VectorType(ir.DoubleType(), LANES)
        pointers = []
        for place in (0, 2, 4):  # each array is followed by its offset
            kind = signature.args[place]
            array = context.make_array(kind)(context, builder, arguments[place])
            item = get_item_pointer(context, builder, kind, array, [arguments[place + 1]])
            pointers.append(builder.bitcast(item, vector.as_pointer()))
        old, left, right = (builder.load(pointer, align=8) for pointer in pointers)
        total = builder.fadd(left, right)
        is_lower = builder.fcmp_ordered("<", total, old)
        builder.store(builder.select(is_lower, total, old), pointers[0], align=8)

    return types.void(least, types.intp, first, types.intp, second, types.intp), generate


lower_to_sum = intrinsic(_lower_to_sum)
"""In kernels only, `lower_to_sum(least, a, first, b, second, c)`, on flat arrays and for k from 0 to LANES - 1:

    least[a + k] = min(least[a + k], first[b + k] + second[c + k])

No index is checked, so all three arrays must be contiguous and long enough.
"""
