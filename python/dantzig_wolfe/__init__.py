"""Dantzig-Wolfe decomposition of a PuLP, Pyomo, linopy or highspy model, or of a model file.

The method runs in the TypeScript library of the same name, which this package carries.
"""

from ._errors import InputError, RunError
from ._result import Iteration, Result
from ._run import decompose

__all__ = ["InputError", "Iteration", "Result", "RunError", "decompose"]
