"""The refusal to run without a compiler, apart from the kernels so that catching it does not import numba."""


class CompilerDisabledError(RuntimeError):
    """numba's compiler is switched off, and the kernels cannot run as plain Python."""
