"""How Numba compiles a function that only kernels call.

By itself it optimises each such function and makes machine code of it, and does both again in every caller, at every
depth. Only the kernel's own code ever runs, so leaving the rest out saves a third of the time for compiling.
"""

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_ENVIRONMENT = "_ZN08NumbaEnv"
"""How the name of the variable begins in which Numba keeps a function's Python objects."""


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    """Holds a function's LLVM code for its callers to link in."""

    _final_module: binding.ModuleRef

    def _optimize_final_module(self) -> None:
        """The kernel optimises it, with all that it calls."""

    def _finalize_final_module(self) -> None:
        """Numba writes to the variables of environments, so those alone become machine code."""
        code = self._final_module
        names = [variable.name for variable in code.global_variables if variable.name.startswith(_ENVIRONMENT)]
        definitions = "".join(f'\n@"{name}" = common global ptr null' for name in names)
        self._variables = binding.parse_assembly(f"{self._codegen._create_empty_module(self.name)}{definitions}")
        self._final_module = self._variables
        super()._finalize_final_module()
        self._final_module = code


class LinkingOnly(Compiler):  # type: ignore[misc]
    """Numba's compiler, with such a library for its output."""

    def __init__(self, *arguments: object) -> None:
        super().__init__(*arguments)
        self.state.library = _Unfinished(self.state.targetctx.codegen(), "inner")
