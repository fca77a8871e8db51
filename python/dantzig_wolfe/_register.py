"""Makes the solver known to Pyomo, whichever of the two is imported first, without importing it for other users."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

FACTORY = "pyomo.opt.base.solvers"


def make_solver(**options: object) -> object:
    return import_module("._pyomo_solver", __package__).PyomoSolver(**options)


def register(module: ModuleType) -> None:
    module.SolverFactory.register("dantzig_wolfe", doc="Dantzig-Wolfe decomposition")(make_solver)


class OnImport(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target) if name == FACTORY else None
        if spec and spec.loader:
            run = spec.loader.exec_module

            def run_and_register(module: ModuleType) -> None:
                run(module)
                register(module)

            spec.loader.exec_module = run_and_register  # type: ignore[method-assign]
        return spec


def register_with_pyomo() -> None:
    if FACTORY in sys.modules:
        register(sys.modules[FACTORY])
    else:
        sys.meta_path.insert(0, OnImport())
