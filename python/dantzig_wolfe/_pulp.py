"""PuLP, from version 2 to 4."""

from __future__ import annotations

import warnings

import pulp

from ._errors import nonlinear
from ._model import Adapter
from ._result import Result

# PuLP's codes for the status and for the solution.
CODES = {"optimal": (1, 1), "infeasible": (-1, -1), "unbounded": (-2, -2)}


class PulpAdapter(Adapter):
    def __init__(self, problem: pulp.LpProblem) -> None:
        objective = pulp.lpSum([] if problem.objective is None else [problem.objective])
        super().__init__(problem.name, problem.sense == pulp.LpMaximize, objective.constant)
        if problem.has_sos() if hasattr(problem, "has_sos") else problem.sos1 or problem.sos2:
            raise nonlinear(f'A constraint of "{problem.name}"', "a special ordered set")
        self._problem, self._variables = problem, list(problem.variables())
        for each in self._variables:
            self.add_variable(each.name, each.lowBound, each.upBound, each.cat != pulp.LpContinuous)
        place = {name: j for j, name in enumerate(self.variables)}
        for variable, cost in objective.items():
            self.cost[place[variable.name]] = cost
        # Before version 4 only the mapping knows the names that PuLP made up.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            given = problem.constraints
            self._rows = dict(given.items()) if hasattr(given, "items") else {row.name: row for row in given()}
        for name, row in self._rows.items():
            terms = list(row.items())
            variables = [place[variable.name] for variable, _ in terms]
            self.add_row(name, row.getLb(), row.getUb(), variables, [value for _, value in terms])

    def name_of(self, member: object) -> str | None:
        return super().name_of(member) or next((name for name, row in self._rows.items() if row is member), None)

    def write_back(self, result: Result) -> None:
        values, reduced_costs, uses, duals = result._answers()
        for j, variable in enumerate(self._variables):
            variable.varValue = values[j] if values else None
            variable.dj = reduced_costs[j] if reduced_costs else None
        for i, row in enumerate(self._rows.values()):
            row.pi = duals[i] if duals else None
            row.slack = -row.constant - uses[i] if uses else None
        if hasattr(self._problem, "assignStatus"):
            self._problem.assignStatus(*CODES.get(result.status, (0, 2 if values else 0)))
