"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, NoReturn, TypeVar, cast

import numba
from numba.core import cgutils, event, types
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from tmm._base.arrays import Array
from tmm._kernels import cache
from tmm._kernels.errors import CompilerDisabledError

F = TypeVar("F", bound=Callable[..., Any])

# Without the runtime there is no reference counting, which would cost more than the arithmetic of a 3 × 3 matrix.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compiles on first use, and keeps the machine code on disk."""
    if numba.config.DISABLE_JIT:
        return cast(F, _refuse)
    dispatcher = numba.njit(**_OPTIONS)(function)
    cache.attach(dispatcher)
    return cast(F, dispatcher)


def inline(function: F) -> F:
    """A helper that is compiled into the kernels that call it."""
    return cast(F, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def _refuse(*_: Any) -> NoReturn:
    raise CompilerDisabledError("NUMBA_DISABLE_JIT is set, but the engine runs only as compiled code; unset it")


def _on_stack(shape: Callable[[int], tuple[int, ...]]) -> Callable[[tuple[int, ...]], Array]:
    """Makes an allocator of zeroed scratch arrays that the compiler can keep in registers."""

    def allocate(_typing: Any, dofs: Any) -> Any:
        sizes = shape(len(dofs))
        array_type = types.Array(types.float64, len(sizes), "C")

        def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
            from llvmlite import ir

            strides = [8] if len(sizes) == 1 else [8 * sizes[1], 8]
            block = ir.ArrayType(ir.DoubleType(), sizes[0] * strides[0] // 8)
            memory = cgutils.alloca_once(builder, block, zfill=True)
            array = context.make_array(array_type)(context, builder)
            populate_array(
                array,
                data=builder.bitcast(memory, array.data.type),
                shape=[context.get_constant(types.intp, size) for size in sizes],
                strides=[context.get_constant(types.intp, stride) for stride in strides],
                itemsize=context.get_constant(types.intp, 8),
                meminfo=None,
            )
            return array._getvalue()

        return array_type(dofs), generate

    return cast(Callable[[tuple[int, ...]], Array], intrinsic(allocate))


vector = _on_stack(lambda n: (n,))
matrix = _on_stack(lambda n: (n, n))


class _Notice(event.Listener):  # type: ignore[misc]
    """Explains the wait, once."""

    said = False

    def on_start(self, started: Any) -> None:
        dispatcher = started.data["dispatcher"]
        if not self.said and str(dispatcher.py_func.__module__).startswith(__package__):
            self.said = True
            later = "later runs start at once" if dispatcher.stats.cache_path else f"it cannot be kept; {cache.REMEDY}"
            cache.say_once(f"compiling the engine for this machine; {later}")

    def on_end(self, ended: Any) -> None:
        """Nothing more to say."""


event.register("numba:compile", _Notice())
