from __future__ import annotations

import pulp

from ._result import Result
from ._run import decompose


class PulpSolver(pulp.LpSolver):  # type: ignore[misc]
    """For `problem.solve(PulpSolver(...))`. It takes PuLP's usual arguments, and those of `decompose()`.

    After a solve, `result` has all that `decompose()` gives.
    """

    name = "dantzig_wolfe"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        threads: int | None = None,
        **options: object,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit)
        self._options = {"tolerance": gapRel, "workers": threads, **options}
        self.result: Result | None = None

    def available(self) -> bool:
        return True

    def actualSolve(self, lp: pulp.LpProblem, **options: object) -> object:
        usual = {"integers": None if self.mip else "relax", "display": bool(self.msg), "time_limit": self.timeLimit}
        self.result = decompose(lp, **{**usual, **self._options, **options})
        return lp.status
