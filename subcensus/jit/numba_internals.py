"""All that uses Numba's private parts. tests/jit/test_numba_internals.py checks each of them.

Numba's own cache goes stale when a callee in another file changes, and raises where the package's
folder is read-only. Ours is keyed on the text of the kernel's module and of every subcensus module
that it imports, and lives in the user's cache folder.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba.core import caching, codegen, compiler
from numba.core import cgutils as cgutils  # for the intrinsics
from numba.core.runtime import rtsys

from subcensus.jit.cache import before_compiling, cache_folder
from subcensus.source_hash import source_hash


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file
        self._line = function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(cache_folder() / "kernels" / self.get_source_stamp())

    def get_source_stamp(self) -> str:
        return source_hash(Path(self._py_file))

    def get_disambiguator(self) -> str:
        return str(self._line)


class _Implementation(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _KernelCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Implementation

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import all that it can compile, which takes half a second. Machine
        # code needs only the runtime's symbols, and the compiler imports the rest if it is run.
        rtsys.initialize(context)
        compiled = None
        with self._guard_against_spurious_io_errors():
            compiled = self._load_overload(signature, context)
        if compiled is None:
            before_compiling()
        return compiled


def cached_on_disk(dispatcher: Any) -> Any:
    dispatcher._cache = _KernelCache(dispatcher.py_func)
    return dispatcher


class _StepLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Numba optimises every function and makes machine code of it. This library does neither.

    A step runs only inside a kernel, which is optimised as a whole, so that work would be wasted,
    and it would double a first run's wait.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # keeps the copy that kernels take
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # LLVM then emits nothing for it
        super()._finalize_final_module()


class _StepCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _StepLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


# Options of `numba.njit`. `_nrt` is the reference counting.
KERNEL_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}
STEP_OPTIONS = KERNEL_OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": _StepCompiler}
