"""Have numba optimise kernels once, in the entry that calls them, and not at every level.

By itself, numba makes machine code of each function with all that it calls. For a deep tree of
calls that doubles the time to compile, and each call still passes every table of the world.
This leans on numba's code libraries, so `pyproject.toml` admits only versions that were run.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Part(JITCodeLibrary):  # type: ignore[misc]
    """Stays in LLVM's intermediate form, so it has no address to give an environment."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def finalize(self) -> None:
        self._finalized = True


class _Whole(JITCodeLibrary):  # type: ignore[misc]
    def finalize(self) -> None:
        libraries = self._linking_libraries
        for library in libraries:  # the list grows as it is read
            if isinstance(library, _Part):
                libraries += [one for one in library._linking_libraries if one not in libraries]
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr":  # LLVM may then drop unused arguments
                function.linkage = "internal"
        super()._optimize_final_module()


class KernelCompiler(Compiler):  # type: ignore[misc]
    library: type = _Part

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class EntryCompiler(KernelCompiler):
    library = _Whole
