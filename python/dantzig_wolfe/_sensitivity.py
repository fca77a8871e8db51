"""The optimum as a function of one right-hand side or one cost."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, cast

from ._pictured import Pictured
from ._problem import ask, call_on


@dataclass(frozen=True)
class Piece:
    """Values of the parameter over which the optimum changes by `slope` for each unit."""

    from_: float
    to: float
    slope: float


class Optimum(NamedTuple):
    value: float
    objective: float


class Sensitivity(Pictured):
    """It is piecewise linear. `range` is how far the present dual or value holds."""

    name: str
    parameter: str
    of: str
    current: float
    objective: float
    range: Piece | None
    from_: float
    to: float
    points: list[Optimum]
    breakpoints: list[float]
    pieces: list[Piece]
    exact: bool
    solves: int

    def __init__(self, answer: object) -> None:
        super().__init__(answer)
        lists = cast("Mapping[str, list[dict[str, float]]]", answer)
        self._findings = vars(self).pop("findings")
        self.parameter = "cost" if self.parameter == "cost" else "right_hand_side"
        self.range = self.range and Piece(**cast("dict[str, float]", self.range))
        self.points = [Optimum(**each) for each in lists["points"]]
        self.pieces = [Piece(**each) for each in lists["pieces"]]

    def at(self, value: float) -> float:
        """The optimum if the parameter had this value, with no further solve."""
        return float(cast("float", ask("at", findings=self._findings, value=value)))


def sensitivity(
    problem: object,
    *,
    right_hand_side: object = None,
    cost: object = None,
    from_: float | None = None,
    to: float | None = None,
    integers: str | None = None,
    time_limit: float | None = None,
    blocks: object = None,
    linking: object = None,
    linking_variables: object = None,
    structure: str | os.PathLike[str] | None = None,
    **more: object,
) -> Sensitivity:
    """Traces the optimum exactly as a row's right-hand side, or a variable's cost, goes from `from_` to `to`.

    An integer model needs integers="relax". The other arguments are those of `decompose()`. Nothing is written back.
    """
    return Sensitivity(call_on("sensitivity", locals()).value())
