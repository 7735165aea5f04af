"""Compiled loops. They take arrays only and allocate nothing: callers validate and allocate.

A kernel's first argument is often `dofs`, a tuple whose length is the state size. The compiler knows that length, so
each size gets its own unrolled code. A change to any file here has all of them compiled again.
"""
