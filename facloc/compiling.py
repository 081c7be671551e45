"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache, UserProvidedCacheLocator
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

Records = Any
"""A numpy record array. Kernels read its fields as attributes, which numpy's types cannot express."""


def record(floats: str = "", longs: str = "", indices: str = "") -> np.dtype[np.void]:
    """A record type with these space-separated fields of float64, int64 and uint32."""
    kinds = ((floats, "f8"), (longs, "i8"), (indices, "u4"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


@cache
def _version(module: str) -> str:
    """A digest of a module and of those among the solvers that it imports, and of this one.

    numba notices a change to a kernel's own file, but not to a kernel that it calls in another.
    """
    source = Path(sys.modules[module].__file__ or "").read_bytes()
    imported = re.findall(rb"^from (facloc\.(?:solvers\.\S+|compiling)) import", source, re.MULTILINE)
    return hashlib.sha256(source + "".join(_version(name.decode()) for name in imported).encode()).hexdigest()[:16]


CACHE_FOLDER = Path(numba.config.CACHE_DIR or user_cache_path("facloc"))

# Kernels never allocate, so reference counting (`_nrt`) is off: with it, every call that takes a
# tuple of arrays costs more than the work that it does.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True, "forceinline": True}


_kernels: list[Any] = []


class ByContent(UserProvidedCacheLocator):  # type: ignore[misc]
    """Keeps a kernel under the digest of its source alone, so that every install of that source shares it."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self._folder = CACHE_FOLDER / _version(function.__module__)

    def get_cache_path(self) -> str:
        """For numba."""
        return str(self._folder)


class ForgivingCache(FunctionCache):  # type: ignore[misc]
    """What cannot be kept, as on a full disk, or cannot be read back, is compiled again on the next start."""

    def load_overload(self, *what: Any) -> Any:
        """For numba."""
        try:
            return super().load_overload(*what)
        except (OSError, EOFError, pickle.UnpicklingError):
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *what: Any) -> None:
        """For numba."""
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(*what)


def _compiled(function: Callable[..., Any], **options: bool) -> Any:
    """numba would compile it again for each constant that it is called with. Inlining folds those anyway."""
    compiled = numba.njit(**_OPTIONS, **options)(function)
    usual = compiled.get_call_template
    compiled.get_call_template = lambda types, named: usual(tuple(map(numba.types.unliteral, types)), named)
    return compiled


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    config, compiled = numba.config, _compiled(function)
    usual = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
    config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(CACHE_FOLDER), f"{__name__}.{ByContent.__name__}"
    with suppress(RuntimeError):  # no folder can be written
        compiled._cache = ForgivingCache(function)
    config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = usual
    _kernels.append(compiled)
    return cast(Function, compiled)


def share_compiled() -> float:
    """The share of the solver's kernels that are ready. Those for roads wait until a case needs them."""
    solvers = [kernel for kernel in _kernels if kernel.py_func.__module__.startswith("facloc.solvers")]
    return sum(bool(kernel.signatures) for kernel in solvers) / len(solvers)


def inner(function: Function) -> Function:
    """Compile a function into each kernel that calls it."""
    return cast(Function, _compiled(function, no_cpython_wrapper=True))


@inner
def span(first: Any, row: int) -> range:
    """The positions of one row of a list of lists; unsigned, so that none is tested for being negative."""
    return range(np.uint64(first[row]), np.uint64(first[row + 1]))
