"""Arithmetic on rows of `LANES` numbers at once, in the processor's vector registers.

The compiler does not find these instructions by itself in loops so short. It splits them to suit any processor, and
each lane gets just what plain arithmetic would give. The rows must be contiguous, and at least that long.
"""

from collections.abc import Callable
from typing import Any, cast

from numba.core import types
from numba.extending import intrinsic

from tmm._base.arrays import Array

LANES = 32
ALL_LANES = (0,) * LANES  # `jit.vector` takes a tuple for its length


def _operation(combine: Callable[..., Any]) -> Callable[[Array, Any, Any], None]:
    """Makes f(out, a, b), which sets out to combine(builder, out, a, b). Each of a and b is a row or a number."""

    def typed(_typing: Any, out: Any, a: Any, b: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            from llvmlite import ir

            row = ir.VectorType(ir.DoubleType(), LANES)

            def address(kind: Any, value: Any) -> Any:
                return builder.bitcast(context.make_array(kind)(context, builder, value).data, row.as_pointer())

            def loaded(kind: Any, value: Any) -> Any:
                if isinstance(kind, types.Array):
                    return builder.load(address(kind, value), align=8)
                first = builder.insert_element(row(None), value, ir.IntType(32)(0))
                return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

            result = combine(builder, *map(loaded, signature.args, arguments))
            builder.store(result, address(signature.args[0], arguments[0]), align=8)
            return context.get_dummy_value()

        return types.none(out, a, b), generate

    return cast(Callable[[Array, Any, Any], None], intrinsic(typed))


def _add_distance(builder: Any, out: Any, a: Any, b: Any) -> Any:
    forward, backward = builder.fsub(a, b), builder.fsub(b, a)
    return builder.fadd(out, builder.select(builder.fcmp_ordered(">", forward, backward), forward, backward))


set_product = _operation(lambda builder, _out, a, b: builder.fmul(a, b))  # out = a b
add_product = _operation(lambda builder, out, a, b: builder.fadd(out, builder.fmul(a, b)))  # out += a b
add_distance = _operation(_add_distance)  # out += |a − b|
