"""The one step that the subproblem's search repeats, as vector instructions: LLVM only vectorises long loops."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_item_pointer
from numba.extending import intrinsic

LANES = 8

Compiler = Any
"""A type, value or helper of Numba's compiler, which has no type annotations."""


def _lower_to_sum(
    _: Compiler,
    least: Compiler,
    at: Compiler,
    first: Compiler,
    first_at: Compiler,
    second: Compiler,
    second_at: Compiler,
) -> Compiler:
    def generate(context: Compiler, builder: Compiler, signature: Compiler, arguments: Compiler) -> None:
        vector = ir.VectorType(ir.DoubleType(), LANES)
        pointers = []
        for place in (0, 2, 4):
            kind = signature.args[place]
            array = context.make_array(kind)(context, builder, arguments[place])
            item = get_item_pointer(context, builder, kind, array, [arguments[place + 1]])
            pointers.append(builder.bitcast(item, vector.as_pointer()))
        old, left, right = (builder.load(pointer, align=8) for pointer in pointers)
        total = builder.fadd(left, right)
        builder.store(builder.select(builder.fcmp_ordered("<", total, old), total, old), pointers[0], align=8)

    return types.void(least, types.intp, first, types.intp, second, types.intp), generate


lower_to_sum = intrinsic(_lower_to_sum)
"""In kernels only, `lower_to_sum(least, a, first, b, second, c)`, on flat arrays and for k from 0 to LANES - 1:

    least[a + k] = min(least[a + k], first[b + k] + second[c + k])
"""
