"""Compiling a function only as far as LLVM's bitcode, for a kernel to take in.

Such a function is a *piece*; see `piece` in `functions.py`. It only runs as part of its callers, so
optimising it or making machine code for it alone would be wasted. Apart from `of_bitcode` and
`bitcode`, the methods here override Numba's.
"""

from types import SimpleNamespace
from typing import Self

import llvmlite.binding as llvm
from numba.core import base, codegen, compiler


class PieceLibrary(codegen.JITCodeLibrary):
    """Numba's library of one function, less the optimising and the machine code."""

    @classmethod
    def of_bitcode(cls, target: base.BaseContext, bitcode: bytes) -> Self:
        """A finished library from what `bitcode` gave, as the cache on disk keeps it."""
        library = cls(target.codegen(), "piece")
        library._final_module = llvm.parse_bitcode(bitcode)
        library.finalize()
        return library

    def bitcode(self) -> bytes:
        return self._final_module.as_bitcode()

    @property
    def codegen(self) -> SimpleNamespace:
        """A stand-in that ignores `set_env`, which would need the machine code."""
        return SimpleNamespace(set_env=lambda name, environment: None)

    def get_pointer_to_function(self, name: str) -> int:
        """A piece has no machine code, and so no address."""
        return 0

    def _optimize_functions(self, module: llvm.ModuleRef) -> None:
        """Just enough to drop the bulk of what Numba writes, and the addresses in it."""
        module.data_layout = self._codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_aggressive_dce_pass()
        passes.add_simplify_cfg_pass()
        passes.add_global_dead_code_eliminate_pass()
        passes.run(module, self._codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        """Left to the kernel that takes the piece in."""
        pass

    def _finalize_final_module(self) -> None:
        """Mark the library as finished, without making machine code."""
        self._finalize_dynamic_globals()
        self._finalized = True


class PieceCompiler(compiler.Compiler):
    """Numba's usual pipeline, writing into a `PieceLibrary`."""

    def define_pipelines(self) -> list[object]:
        self.state.library = PieceLibrary(self.state.targetctx.codegen(), "piece")
        return super().define_pipelines()
