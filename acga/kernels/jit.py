"""How functions are compiled, and how their machine code is kept between runs.

Searches take the cost function and the operators as arguments. numba compiles one copy of the
search for each combination and inlines them, so generic code runs as fast as special code.
"""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from types import FunctionType
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable
from numpy.typing import NDArray

from acga.kernels.cache import ANCHOR, intact_folder
from acga.kernels.cache import kernel_dir as kernel_dir
from acga.kernels.fingerprint import Fingerprint
from acga.kernels.linking import callee_options, make_dispatcher
from acga.kernels.processor import instruction_set

Function = TypeVar("Function", bound=Callable[..., Any])

GENE = np.uint16
Genes = NDArray[np.uint16]
Costs = NDArray[Any]
Indices = NDArray[np.uint32]


class CompiledCost(NamedTuple):
    """A problem's cost as kernels call it: `cost.function(cost.data, sequence)`."""

    data: Any
    function: Callable[[Any, Genes], Any]


class KernelCallError(Exception):
    """Ends a kernel whose call to Python raised. Kernels can raise only fixed exceptions."""

    causes = threading.local()

    @classmethod
    def cause(cls) -> BaseException:
        """What Python raised in this thread."""
        return vars(cls.causes).pop("error")


# Kernels never allocate. Without reference counts, a view of an array row costs nothing.
_OPTIONS = {"_nrt": False, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
INLINED = _OPTIONS | {"forceinline": True} | callee_options()  # for overloads

_entry_points: dict[object, Callable[..., Any]] = {}
_cache_setting = threading.Lock()  # numba has one setting for all threads


def kernel(function: Function) -> Function:
    """Compile a function on first use."""
    return _kernel(function)


def inlined(function: Function) -> Function:
    """Compile a small function into each of its callers."""
    return _kernel(function, forceinline=True)


def also_in_python(function: Function) -> Function:
    """Inline a function in kernels, and leave it as it is for Python, which passes any numbers."""
    return register_jitable(**INLINED)(function)


def allocating(function: Function, **options: Any) -> Function:
    """Compile a function that may make arrays. Kernels can call it, unless it returns one."""
    return _named(numba.njit(**_OPTIONS | {"_nrt": True} | options)(function))


def wrapping(closure: Function, wrapped: Any, *details: str) -> Function:
    """Inline a closure, under a name that says what it closes over."""
    closure.__qualname__ = "_".join([closure.__name__, wrapped.__qualname__, *details])
    return inlined(closure)


def _kernel(function: Callable[..., Any], **options: bool) -> Any:
    dispatcher = _named(make_dispatcher(function, _OPTIONS | options))
    if hasattr(dispatcher, "callee"):
        dispatcher.callee._set_uuid(f"{dispatcher._uuid}.callee")
    return dispatcher


def _named(dispatcher: Any) -> Any:
    # numba tells function arguments apart by a random id, so its cache would always miss.
    dispatcher._set_uuid(f"{dispatcher.__module__}.{dispatcher.__qualname__}")
    return dispatcher


def call_cached(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a kernel from Python, compiling it at most once on this machine."""
    try:
        return entry_point(function, *arguments)(*arguments)
    except KernelCallError:
        cause = KernelCallError.cause()
    raise cause


def entry_point(function: Callable[..., Any], *arguments: Any) -> Callable[..., Any]:
    """Compile the kernel for the types of these arguments, or load it from the cache."""
    key = function, kind_of(arguments)
    if key not in _entry_points:
        _entry_points[key] = _specialised(function, tuple(map(numba.typeof, arguments)))
    return _entry_points[key]


def kind_of(value: Any) -> object:
    """A key that distinguishes the same values as `numba.typeof`, but is much faster to make."""
    if isinstance(value, np.ndarray | np.void):
        return type(value), value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable
    if isinstance(value, tuple):
        return type(value), *map(kind_of, value)
    return value if callable(value) else type(value)


@contextmanager
def on_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` the first time that anything is compiled, and not just loaded, in the block."""
    notify_once = cache(notify)

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            notify_once()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def has_compiled_before() -> bool:
    return any(kernel_dir().rglob("*.nbc"))


def _specialised(dispatcher: Any, signature: tuple[Any, ...]) -> Callable[..., Any]:
    # Each signature gets its own cache files, so that two processes never write one index.
    source = dispatcher.py_func
    key = Fingerprint(dispatcher, instruction_set(), signature).digest[:16]
    # numba ties its cache to the source's path, age and line, none of which change the code.
    code = source.__code__.replace(co_filename=str(kernel_dir() / ANCHOR), co_firstlineno=1)
    function = FunctionType(code, source.__globals__)
    function.__qualname__ = f"{source.__name__}_{key}"
    copy = numba.jit(**dispatcher.targetoptions)(function)

    with intact_folder(key) as folder, _without_garbage_collection():
        with _cache_setting:
            usual_dir, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                copy.enable_caching()
            finally:
                numba.config.CACHE_DIR = usual_dir
        return cast("Callable[..., Any]", copy.compile(signature))


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """The collector would spend a tenth of the compile time on numba's millions of objects."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
