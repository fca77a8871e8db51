from __future__ import annotations

import warnings
from itertools import product

import linopy
import numpy as np
from numpy.typing import NDArray
from xarray import DataArray

from ._errors import nonlinear
from ._model import Adapter
from ._result import Result

ENDINGS = {
    "time-limit": "time_limit",
    "iteration-limit": "iteration_limit",
    "aborted": "user_interrupt",
    "stalled": "other",
}


def member_names(family: str, labels: DataArray) -> list[str]:
    """Such as "make[north,desk]", for every place of the family, masked or not."""
    keys = [
        [",".join(map(str, key)) if isinstance(key, tuple) else str(key) for key in labels.get_index(dim)]
        for dim in labels.dims
    ]
    return [f"{family}[{','.join(key)}]" if key else family for key in product(*keys)]


def spread(values: DataArray, labels: DataArray) -> NDArray[np.float64]:
    """One row for each place of the family."""
    full = values.broadcast_like(labels).transpose(*labels.dims, ...).values
    return full.reshape(labels.size, -1 if labels.size else 1)


class LinopyAdapter(Adapter):
    """It reads the labelled arrays, as `model.matrices` is in the units of linopy's own scaling."""

    def __init__(self, model: linopy.Model) -> None:
        if not model.objective.is_linear:
            raise nonlinear("The objective", "quadratic")
        for group, part, kind in (
            (model.variables, "sos", "a special ordered set"),
            (model.variables, "semi_continuous", "semi-continuous"),
            (model.constraints, "indicator", "an indicator constraint"),
        ):
            for name in getattr(group, part, ()):
                raise nonlinear(f'"{name}"', kind)
        super().__init__("model", model.objective.sense == "max", 0)
        self._model = model
        self._labels: dict[str, list[int]] = {"variables": [], "rows": []}
        for name, family in model.variables.items():
            labels = family.labels
            kept = labels.values.ravel() >= 0
            self._keep("variables", self.variables, name, labels, kept)
            self.lower.extend(spread(family.lower, labels)[kept, 0].tolist())
            self.upper.extend(spread(family.upper, labels)[kept, 0].tolist())
            self.integer.extend([name in model.integers or name in model.binaries] * int(kept.sum()))
        place = np.full(max(self._labels["variables"], default=0) + 1, -1)
        place[self._labels["variables"]] = np.arange(len(self.variables))
        variables, costs = model.objective.vars.values.ravel(), model.objective.coeffs.values.ravel()
        self.cost.extend(
            np.bincount(place[variables[variables >= 0]], costs[variables >= 0], len(self.variables)).tolist()
        )
        for name, rows in model.constraints.items():
            labels = rows.labels
            # linopy warns that this is slow for frozen rows, which is nothing that the user can change.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Accessing")
                variables, values = spread(rows.vars, labels).astype(int), spread(rows.coeffs, labels)
            # To linopy a row whose variables are all masked is no row.
            kept = (labels.values.ravel() >= 0) & (variables >= 0).any(axis=1)
            at, term = np.nonzero(variables[kept] >= 0)
            self.entry_rows.extend((len(self.rows) + at).tolist())
            self.entry_variables.extend(place[variables[kept][at, term]].tolist())
            self.entry_values.extend(values[kept][at, term].tolist())
            sign, limit = spread(rows.sign, labels)[kept, 0], spread(rows.rhs, labels)[kept, 0]
            self.row_lower.extend(np.where(sign == "<=", -np.inf, limit).tolist())
            self.row_upper.extend(np.where(sign == ">=", np.inf, limit).tolist())
            self._keep("rows", self.rows, name, labels, kept)

    def _keep(self, kind: str, names: list[str], family: str, labels: DataArray, kept: NDArray[np.bool_]) -> None:
        names.extend(name for name, is_kept in zip(member_names(family, labels), kept, strict=True) if is_kept)
        self._labels[kind].extend(labels.values.ravel()[kept].tolist())

    def _placed(self, kind: str, numbers: list[float], families: list[DataArray]) -> list[DataArray]:
        """The numbers in the shape of each family's labels, with NaN where it is masked."""
        last = max((int(labels.values.max(initial=0)) for labels in families), default=0)
        by_label = np.full(max([*self._labels[kind], last]) + 2, np.nan)
        by_label[self._labels[kind]] = numbers
        return [labels.copy(data=by_label[labels.values]).drop_attrs() for labels in families]

    def write_back(self, result: Result) -> None:
        model, (values, _, _, duals) = self._model, result._answers()
        model.reset_solution()
        model.status = "ok" if values else "warning"
        model.termination_condition = ENDINGS.get(result.status, result.status)
        model.objective.set_value(result.objective)
        if values:
            families = [family for _, family in model.variables.items()]
            placed = self._placed("variables", values, [family.labels for family in families])
            for family, solution in zip(families, placed, strict=True):
                family.solution = solution
        if duals:
            groups = [rows for _, rows in model.constraints.items()]
            placed = self._placed("rows", duals, [rows.labels for rows in groups])
            for rows, dual in zip(groups, placed, strict=True):
                rows.dual = dual
