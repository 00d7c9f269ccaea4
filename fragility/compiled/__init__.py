"""The inner loops of the solvers, compiled by Numba and cached on disk.

Numba renews a function's cache only when its own file changes. So no file here calls into another,
and every figure from elsewhere arrives as an argument. Numba is slow to import, so callers import
these modules where they use them.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])
Records = Any
"""A structured array."""
# Sums may be reordered, but infinities and NaN keep their meaning.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "arcp", "nsz"},
}


def entry(function: F) -> F:
    """For a function that Python calls, or that makes arrays."""
    try:
        return cast(F, njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder can be written, so each process compiles it afresh
        return cast(F, njit(**_OPTIONS)(function))


def inner(function: F) -> F:
    """For one that only works on the arrays it is given, and so need not count their references."""
    lean: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, njit(**lean, **_OPTIONS)(function))
