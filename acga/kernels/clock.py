"""Clocks for kernels: `now()` is `time.perf_counter()`, and `cpu_time(clock)` is a thread's."""

import ctypes
import sys
import threading
import time
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _read(builder: Any, clock: Any) -> Any:
    """Calls the C library directly, which takes no lock and is several times faster than Python."""
    int32, int64, double = ir.IntType(32), ir.IntType(64), ir.DoubleType()
    timespec = cgutils.alloca_once(builder, ir.ArrayType(int64, 2))
    kind = ir.FunctionType(int32, [int32, timespec.type])
    clock_gettime = cgutils.get_or_insert_function(builder.module, kind, "clock_gettime")
    builder.call(clock_gettime, [clock, timespec])
    seconds, nanoseconds = cgutils.unpack_tuple(builder, builder.load(timespec), 2)
    total = builder.add(builder.mul(seconds, int64(10**9)), nanoseconds)
    return builder.fdiv(builder.sitofp(total, double), double(1e9))


@intrinsic
def _monotonic_seconds(typing_context: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _read(builder, ir.IntType(32)(time.CLOCK_MONOTONIC))

    return types.float64(), generate


@intrinsic
def _clock_seconds(typing_context: Any, clock: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _read(builder, arguments[0])

    return types.float64(types.int32), generate


_SOURCE = time.get_clock_info("perf_counter").implementation
# Whether one thread can read the CPU time of another. Elsewhere each reads its own.
HAS_THREAD_CLOCKS = hasattr(time, "pthread_getcpuclockid")


def thread_clock() -> int:
    """The clock of this thread's CPU time."""
    return time.pthread_getcpuclockid(threading.get_ident()) if HAS_THREAD_CLOCKS else 0


def cpu_time_in_python(clock: int) -> float:
    return time.clock_gettime(clock) if HAS_THREAD_CLOCKS else time.thread_time()


now: Any
cpu_time: Any
if _SOURCE == "clock_gettime(CLOCK_MONOTONIC)" and sys.maxsize > 2**32 and HAS_THREAD_CLOCKS:
    now, cpu_time = _monotonic_seconds, _clock_seconds
else:
    # numba can cache calls to a named symbol, but not to a pointer.
    _callbacks = {
        "acga_now": ctypes.CFUNCTYPE(ctypes.c_double)(time.perf_counter),
        "acga_cpu_time": ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int32)(cpu_time_in_python),
    }
    for _name, _callback in _callbacks.items():
        binding.add_symbol(_name, ctypes.cast(_callback, ctypes.c_void_p).value)
    now = types.ExternalFunction("acga_now", types.float64())
    cpu_time = types.ExternalFunction("acga_cpu_time", types.float64(types.int32))
