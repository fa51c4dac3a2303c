"""The private parts of Numba that subcensus/jit/numba_internals.py relies on."""

import inspect
import re
import subprocess
import sys
from importlib import import_module

import numba
import pytest

from tests.app.service import ROOT, environment


def changed(part):
    return f"Numba {numba.__version__} has changed {part}; adapt subcensus/jit/numba_internals.py"


def find(part):
    module, *names = part.split(".")
    try:
        found = import_module(f"numba.core.{module}")
        for name in names:
            found = getattr(found, name)
    except (ImportError, AttributeError):
        pytest.fail(changed(f"numba.core.{part}, which is gone"))
    return found


# What we call or override, with its parameters.
SIGNATURES = {
    "caching._CacheLocator.from_function": "py_func py_file",
    "caching._CacheLocator.get_cache_path": "self",
    "caching._CacheLocator.get_source_stamp": "self",
    "caching._CacheLocator.get_disambiguator": "self",
    "caching.FunctionCache.__init__": "self py_func",
    "caching.FunctionCache.load_overload": "self sig target_context",
    "caching.FunctionCache._load_overload": "self sig target_context",
    "caching.FunctionCache._guard_against_spurious_io_errors": "self",
    "runtime.rtsys.initialize": "ctx",
    "codegen.JITCodeLibrary.__init__": "self codegen name",
    "codegen.JITCodeLibrary._optimize_final_module": "self",
    "codegen.JITCodeLibrary._finalize_final_module": "self",
    "codegen.JITCodeLibrary._get_module_for_linking": "self",
    "compiler.Compiler.compile_extra": "self func",
    "cpu.CPUContext.codegen": "self",
    "base.BaseContext.make_array": "self typ",
    "cgutils.alloca_once": "builder ty size name zfill",
    "cgutils.get_or_insert_function": "module fnty name",
}

# What we set or override, with the code of Numba that must still use it.
USES = [
    ("caching.CacheImpl.__init__", "self._locator_classes"),
    ("caching.Cache.__init__", "self._impl_class"),
    ("dispatcher.Dispatcher.compile", "self._cache.load_overload"),
    ("dispatcher.Dispatcher.compile", "self._cache.save_overload"),
    ("codegen.JITCodeLibrary.finalize", "self._optimize_final_module()"),
    ("codegen.JITCodeLibrary.finalize", "self._finalize_final_module()"),
    ("codegen.JITCodeLibrary._ensure_finalized", "self._finalized"),
    ("codegen.JITCodeLibrary._get_module_for_linking", "self._final_module"),
    ("compiler.CompilerBase.__init__", "self.state.library"),
    ("compiler.CompilerBase.__init__", "self.state.targetctx"),
]

KERNEL = """
import numpy as np
from subcensus.jit.cache import runs_from_cache
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import prefetch, scratch

@inline
def step(values):
    prefetch(values, 0)
    return values[0] + 1

@kernel
def add_one(values):
    cell = scratch(1)
    cell[0] = step(values)
    return cell[0]

print(runs_from_cache(lambda: add_one(np.array([1]))), add_one(np.array([41])))
"""


@pytest.mark.parametrize(("part", "parameters"), SIGNATURES.items())
def test_what_we_call_or_override_takes_the_same_arguments(part, parameters):
    found = " ".join(inspect.signature(find(part)).parameters)
    assert found == parameters, changed(f"the parameters of numba.core.{part}")


@pytest.mark.parametrize(("user", "part"), USES)
def test_numba_uses_what_we_set(user, part):
    assert part in inspect.getsource(find(user)), changed(f"{part} in numba.core.{user}")


@pytest.mark.parametrize("option", ["_nrt", "no_cfunc_wrapper", "no_cpython_wrapper"])
def test_the_private_options_exist(option):
    assert hasattr(find("cpu.CPUTargetOptions"), option), changed(f"the option {option}")


def test_without_reference_counting_a_kernel_cannot_allocate():
    from subcensus.jit.numba_internals import KERNEL_OPTIONS

    try:
        numba.njit(**KERNEL_OPTIONS)(lambda n: len([n] * n))(3)
    except Exception as error:
        refusal = str(error)
    else:
        refusal = ""
    assert "NRT" in refusal, changed("the option _nrt")


def test_a_kernel_with_a_step_is_compiled_once_and_then_loaded(tmp_path):
    (script := tmp_path / "kernel.py").write_text(KERNEL)
    for expected in ("False 42\n", "True 42\n"):
        settings = environment(cache_dir=tmp_path / "cache")
        run = subprocess.run([sys.executable, script], env=settings, capture_output=True, text=True)
        assert run.stdout == expected, changed(f"how it compiles or caches:\n{run.stderr}")
    assert [*(tmp_path / "cache" / "kernels").rglob("*.nbi")], changed("caching._CacheLocator")


def test_no_other_module_uses_these_parts():
    private = re.compile(r"numba\.core|from numba import .*\bcore\b|\b_nrt\b|\._cache = _?Kernel")
    files = [
        file for root in ("subcensus", "app", "workers") for file in (ROOT / root).rglob("*.py")
    ]
    users = [file.name for file in files if private.search(file.read_text())]
    assert users == ["numba_internals.py"]
