"""A model as plain arrays, which each package's adapter fills."""

from __future__ import annotations

from array import array
from base64 import b64encode
from collections.abc import Iterable
from math import inf
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class Adapter:
    """Reads one package's model when it is made, and writes the answer back into it."""

    def __init__(self, name: str, maximize: bool, constant: float) -> None:
        self.name, self.maximize, self.constant = name, maximize, array("d", [constant])
        self.variables: list[str] = []
        self.cost, self.lower, self.upper, self.integer = (array("d") for _ in range(4))
        self.rows: list[str] = []
        self.row_lower, self.row_upper, self.entry_values = (array("d") for _ in range(3))
        self.entry_rows, self.entry_variables = array("i"), array("i")

    def add_variable(self, name: str, lower: float | None, upper: float | None, integer: bool) -> None:
        self.variables.append(name)
        self.cost.append(0)
        self.lower.append(-inf if lower is None else lower)
        self.upper.append(inf if upper is None else upper)
        self.integer.append(integer)

    def add_row(
        self, name: str, lower: float | None, upper: float | None, variables: list[int], values: Iterable[float]
    ) -> None:
        self.entry_rows.extend([len(self.rows)] * len(variables))
        self.entry_variables.extend(variables)
        self.entry_values.extend(values)
        self.rows.append(name)
        self.row_lower.append(-inf if lower is None else lower)
        self.row_upper.append(inf if upper is None else upper)

    def data(self) -> dict[str, object]:
        """As `ModelData` in the library's bridge/protocol.ts."""
        packed = {key: b64encode(each).decode() for key, each in vars(self).items() if isinstance(each, array)}
        return {"name": self.name, "maximize": self.maximize, "variables": self.variables, "rows": self.rows, **packed}

    def name_of(self, member: object) -> str | None:
        """The name of one of the package's variables or rows, or of a family of them."""
        name = getattr(member, "name", None)
        return name if isinstance(name, str) else None

    def write_back(self, result: Result) -> None:
        raise NotImplementedError
