"""`now()`: the value of `time.perf_counter()`, for kernels."""

import ctypes
import sys
import time
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def _monotonic_seconds(typing_context: Any) -> Any:
    """Calls the C library directly, which takes no lock and is several times faster than Python."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        int32, int64, double = ir.IntType(32), ir.IntType(64), ir.DoubleType()
        timespec = cgutils.alloca_once(builder, ir.ArrayType(int64, 2))
        kind = ir.FunctionType(int32, [int32, timespec.type])
        clock_gettime = cgutils.get_or_insert_function(builder.module, kind, "clock_gettime")
        builder.call(clock_gettime, [int32(time.CLOCK_MONOTONIC), timespec])
        seconds, nanoseconds = cgutils.unpack_tuple(builder, builder.load(timespec), 2)
        total = builder.add(builder.mul(seconds, int64(10**9)), nanoseconds)
        return builder.fdiv(builder.sitofp(total, double), double(1e9))

    return types.float64(), generate


_SOURCE = time.get_clock_info("perf_counter").implementation

now: Any
if _SOURCE == "clock_gettime(CLOCK_MONOTONIC)" and sys.maxsize > 2**32:
    now = _monotonic_seconds
else:
    # numba can cache calls to a named symbol, but not to a pointer.
    _callback = ctypes.CFUNCTYPE(ctypes.c_double)(time.perf_counter)
    binding.add_symbol("acga_now", ctypes.cast(_callback, ctypes.c_void_p).value)
    now = types.ExternalFunction("acga_now", types.float64())
