"""Dantzig-Wolfe decomposition of a PuLP, Pyomo, linopy or highspy model, or of a model file.

The method runs in the TypeScript library of the same name, which this package carries.
"""

from typing import TYPE_CHECKING

from ._errors import InputError, RunError
from ._register import register_with_pyomo
from ._result import Iteration, Result
from ._run import decompose

if TYPE_CHECKING:
    from ._pulp_solver import PulpSolver as PulpSolver

# `PulpSolver` is left out, as it needs PuLP.
__all__ = ["InputError", "Iteration", "Result", "RunError", "decompose"]

register_with_pyomo()


def __getattr__(name: str) -> object:
    if name != "PulpSolver":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from ._pulp_solver import PulpSolver

    return PulpSolver
