"""How kernels are compiled, and where the machine code is kept."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

Records = Any
"""A numpy record array. Kernels read its fields as attributes, which numpy's types cannot express."""


def source_digest(*folders: Path) -> str:
    """A digest that changes whenever any Python file under these folders does."""
    files = [file for folder in folders for file in sorted(folder.rglob("*.py"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


# numba notices a change to a kernel's own file, but not to a kernel that it calls in another.
# One cache folder per version of the whole package cannot go stale.
CACHE_FOLDER = Path(numba.config.CACHE_DIR or user_cache_path("facloc")) / source_digest(Path(__file__).parent)[:16]

# Kernels never allocate, so reference counting (`_nrt`) is off: with it, every call that takes a
# tuple of arrays costs more than the work that it does.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True, "forceinline": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE_FOLDER)
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder can be written, so compile on every start
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual


def inner(function: Function) -> Function:
    """Compile a function into each kernel that calls it."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))
