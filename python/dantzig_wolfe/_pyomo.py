from __future__ import annotations

from functools import lru_cache
from typing import cast

import pyomo.environ as pyo
from pyomo.core.base.component import ComponentData
from pyomo.core.base.component_namer import name_repr
from pyomo.core.base.var import VarData
from pyomo.repn import generate_standard_repn

from ._errors import InputError, nonlinear
from ._model import Adapter
from ._result import Result

REFUSED = {
    "SOSConstraint": "a special ordered set",
    "LogicalConstraint": "a logical constraint",
    "Disjunction": "a disjunction",
    "Disjunct": "a disjunct",
    "Complementarity": "a complementarity condition",
    "DerivativeVar": "a derivative",
}


class PyomoAdapter(Adapter):
    def __init__(self, model: pyo.Model) -> None:
        if not model.is_constructed():
            raise InputError(f'The model "{model.name}" is abstract. Pass model.create_instance().')
        for component in model.component_objects(active=True):
            if component.ctype.__name__ in REFUSED:
                raise nonlinear(f'"{component.name}"', REFUSED[component.ctype.__name__])
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            names = ", ".join(f'"{each.name}"' for each in objectives)
            raise InputError(f"The objectives {names} are all active. Deactivate all but one.")
        super().__init__(model.name, any(not each.is_minimizing() for each in objectives), 0)
        self._model, self._spell = model, lru_cache(maxsize=None, typed=True)(name_repr)
        self._families: dict[int, str] = {}
        self._variables: list[VarData] = []
        self._places: dict[int, int] = {}
        self._rows = list(model.component_data_objects(pyo.Constraint, active=True))
        for row in self._rows:
            name = self._name(row)
            variables, values, constant = self._terms(row.body, f'The constraint "{name}"')
            lower, upper = (None if limit is None else limit - constant for limit in (row.lb, row.ub))
            self.add_row(name, lower, upper, variables, values)
        for each in objectives:
            variables, values, self.constant[0] = self._terms(each.expr, f'The objective "{each.name}"')
            for j, cost in zip(variables, values, strict=True):
                self.cost[j] = cost

    def _name(self, member: ComponentData) -> str:
        """As `member.name`, which would spell its family and each of its keys anew."""
        family = member.parent_component()
        if family is member:
            return str(member.name)
        if id(family) not in self._families:
            self._families[id(family)] = family.name
        index = member.index()
        keys = index if type(index) is tuple and len(index) > 1 else (index,)
        return f"{self._families[id(family)]}[{','.join(map(self._spell, keys))}]"

    def _terms(self, expression: object, subject: str) -> tuple[list[int], list[float], float]:
        """As Pyomo's own writers do, this takes fixed variables and parameters at their values."""
        try:
            found = generate_standard_repn(expression, quadratic=False)
        except ValueError as error:
            raise InputError(f"{subject} cannot be evaluated: {error}") from None
        if not found.is_linear():
            raise nonlinear(subject)
        places = list(map(self._places.get, map(id, found.linear_vars)))
        if None in places:
            places = [self._add(x) if j is None else j for j, x in zip(places, found.linear_vars, strict=True)]
        return cast("list[int]", places), found.linear_coefs, found.constant

    def _add(self, variable: VarData) -> int:
        is_integer = variable.is_integer()
        if not (is_integer or variable.is_continuous()):
            raise nonlinear(f'The domain of "{variable.name}"', "not an interval")
        place = self._places[id(variable)] = len(self._variables)
        self._variables.append(variable)
        lower, upper = variable.bounds
        self.add_variable(self._name(variable), lower, upper, is_integer)
        return place

    def write_back(self, result: Result) -> None:
        values, reduced_costs, _, duals = result._answers()
        for variable, value in zip(self._variables, values, strict=False):
            variable.set_value(value, skip_validation=True)
        # A model asks for these by declaring a suffix of the name.
        for name, members, numbers in (("dual", self._rows, duals), ("rc", self._variables, reduced_costs)):
            suffix = self._model.component(name)
            if isinstance(suffix, pyo.Suffix) and suffix.import_enabled():
                suffix.clear()
                suffix.update(zip(members, numbers, strict=False))
