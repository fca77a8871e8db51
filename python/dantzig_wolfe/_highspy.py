from __future__ import annotations

import highspy
import numpy as np
from highspy.highs import highs_cons, highs_var

from ._errors import nonlinear
from ._model import Adapter
from ._result import Result

INTEGER, CONTINUOUS = highspy.HighsVarType.kInteger, highspy.HighsVarType.kContinuous


def filled(names: list[str], count: int, letter: str) -> list[str]:
    """What has no name gets the one that HiGHS would write."""
    return [name or f"{letter}{at}" for at, name in enumerate([*names, *[""] * (count - len(names))])]


class HighsAdapter(Adapter):
    def __init__(self, highs: highspy.Highs) -> None:
        if highs.getHessianNumNz() > 0:
            raise nonlinear("The objective", "quadratic")
        self._highs, lp = highs, highs.getLp()
        super().__init__(lp.model_name_ or "model", lp.sense_ == highspy.ObjSense.kMaximize, lp.offset_)
        self.variables, self.rows = filled(lp.col_names_, lp.num_col_, "c"), filled(lp.row_names_, lp.num_row_, "r")
        kinds = lp.integrality_ or [CONTINUOUS] * lp.num_col_
        for name, kind in zip(self.variables, kinds, strict=True):
            if kind not in (INTEGER, CONTINUOUS):
                raise nonlinear(f'The variable "{name}"', "semi-continuous")
        self.integer.extend(kind == INTEGER for kind in kinds)
        self.cost.extend(lp.col_cost_)
        self.lower.extend(lp.col_lower_)
        self.upper.extend(lp.col_upper_)
        self.row_lower.extend(lp.row_lower_)
        self.row_upper.extend(lp.row_upper_)
        matrix = lp.a_matrix_
        lengths = np.diff(matrix.start_).astype(int)
        lines, count = np.repeat(np.arange(len(lengths)), lengths).tolist(), int(lengths.sum())
        is_by_column = matrix.format_ == highspy.MatrixFormat.kColwise
        (self.entry_variables if is_by_column else self.entry_rows).extend(lines)
        (self.entry_rows if is_by_column else self.entry_variables).extend(matrix.index_[:count])
        self.entry_values.extend(matrix.value_[:count])

    def name_of(self, member: object) -> str | None:
        if isinstance(member, (highs_var, highs_cons)):
            return (self.variables if isinstance(member, highs_var) else self.rows)[member.index]
        return None

    def write_back(self, result: Result) -> None:
        values, reduced_costs, _, duals = result._answers()
        self._highs.clearSolver()
        if values:
            solution = highspy.HighsSolution()
            solution.col_value, solution.value_valid = values, True
            solution.col_dual, solution.row_dual, solution.dual_valid = reduced_costs, duals, bool(duals)
            self._highs.setSolution(solution)
