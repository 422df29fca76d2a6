"""Lets a kernel call a Python function. Arguments and results pass through shared arrays."""

import ctypes
import weakref
from collections.abc import Callable
from itertools import count

import numpy as np
from llvmlite import binding
from numba import types
from numpy.typing import NDArray

from acga.kernels.jit import KernelCallError, inlined

Handle = NDArray[np.int64]  # one number; the function stays registered while this array lives

_functions: dict[int, Callable[[], None]] = {}
_numbers = count()


def register(function: Callable[[], None]) -> Handle:
    number = next(_numbers)
    handle, _functions[number] = np.array([number], np.int64), function
    weakref.finalize(handle, _functions.pop, number)
    return handle


@inlined
def call_python(handle: Handle) -> None:
    """What the function raises ends the kernel, and `call_cached` raises it again."""
    if _call_registered(handle[0]):
        raise KernelCallError


@ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)
def _callback(number: int) -> int:
    try:
        _functions[number]()
    except BaseException as error:
        KernelCallError.causes.error = error
        return 1
    return 0


# numba can cache calls to a named symbol, but not to a pointer.
binding.add_symbol("acga_call", ctypes.cast(_callback, ctypes.c_void_p).value)
_call_registered = types.ExternalFunction("acga_call", types.int64(types.int64))
