"""What `SolverFactory("dantzig_wolfe")` makes."""

from __future__ import annotations

from math import isnan

import pyomo.environ as pyo
from pyomo.common.collections import Bunch
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from ._result import Result
from ._run import decompose

ENDINGS = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "time-limit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "iteration-limit": (SolverStatus.aborted, TerminationCondition.maxIterations),
    "aborted": (SolverStatus.aborted, TerminationCondition.userInterrupt),
    "stalled": (SolverStatus.warning, TerminationCondition.other),
}


class PyomoSolver:
    """Its `options` are the arguments of `decompose()`. After a solve, `result` has all that this gives."""

    name = "dantzig_wolfe"

    def __init__(self, options: dict[str, object] | None = None, **more: object) -> None:
        self.options = Bunch(**{**(options or {}), **more})
        self.result: Result | None = None

    def __enter__(self) -> PyomoSolver:
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def solve(
        self,
        model: pyo.Model,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        load_solutions: bool = True,
        options: dict[str, object] | None = None,
        symbolic_solver_labels: bool = False,
        keepfiles: bool = False,
        **more: object,
    ) -> SolverResults:
        """Names are always the model's own, and there are no files to keep."""
        variables = [] if load_solutions else list(model.component_data_objects(pyo.Var))
        before = [each.value for each in variables]
        settings = {"display": tee, "time_limit": timelimit, **self.options, **(options or {}), **more}
        result = self.result = decompose(model, **settings)
        results = SolverResults()
        results.solver.name, results.solver.message = self.name, result.message
        results.solver.status, results.solver.termination_condition = ENDINGS[result.status]
        results.solver.wallclock_time = result.seconds
        results.problem.name = model.name
        results.problem.lower_bound, results.problem.upper_bound = result.lower_bound, result.upper_bound
        if variables and not isnan(result.objective):
            # As `model.solutions.load_from()` takes it.
            solution, symbols = Solution(), SymbolMap()
            solution.status = SolutionStatus.optimal if result.status == "optimal" else SolutionStatus.feasible
            for at, each in enumerate(variables):
                if each.value is not None and not each.fixed:
                    symbols.addSymbol(each, f"x{at}")
                    solution.variable[f"x{at}"] = {"Value": each.value}
            duals = model.component("dual")
            for at, (row, dual) in enumerate(duals.items() if isinstance(duals, pyo.Suffix) else ()):
                symbols.addSymbol(row, f"c{at}")
                solution.constraint[f"c{at}"] = {"Dual": dual}
            results.solution.insert(solution)
            results._smap = symbols
        for each, value in zip(variables, before, strict=True):
            each.set_value(value, skip_validation=True)
        return results
