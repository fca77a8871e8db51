"""The library's answer, under Python's names. Nothing is worked out here."""

from __future__ import annotations

import json
from array import array
from base64 import b64decode
from collections.abc import Callable
from functools import cached_property
from importlib.util import find_spec
from itertools import islice
from math import nan
from typing import TYPE_CHECKING, TypedDict, cast

from ._call import Call, Kept
from ._errors import InputError, RunError, look_up
from ._index import Family
from ._model import Adapter
from ._records import Iteration, Structure, Verification, Weight, unpacked

if TYPE_CHECKING:
    from pandas import DataFrame, Series


class Table(TypedDict, total=False):
    columns: dict[str, str]
    refusal: str


class Answer(TypedDict):
    """As the library's bridge/answer.ts writes it."""

    fields: dict[str, object]
    summary: str
    structure: str


class Details(TypedDict):
    """The same. What is large stays text until it is asked for."""

    verification: dict[str, object]
    tables: dict[str, Table]
    ties: str
    weights: str
    history: str
    memo: str


class Result:
    """How a run ended. Every number is in the model's own sense, with its constant."""

    status: str
    message: str
    solved_by: str
    objective: float
    lower_bound: float
    upper_bound: float
    gap: float
    lp_bound: float | None
    nodes: int
    workers: int
    seconds: float
    ray: dict[str, float] | None
    farkas: dict[str, float] | None

    def __init__(self, answer: Answer, adapter: Adapter, kept: Kept) -> None:
        vars(self).update(answer["fields"])
        # JSON has no NaN, and does not tell 90 from 90.0.
        for name in ("objective", "lower_bound", "upper_bound", "gap"):
            setattr(self, name, nan if getattr(self, name) is None else float(getattr(self, name)))
        self.structure = Structure(**{"caution": None, **json.loads(answer["structure"])})
        self.structure.blocks = [adapter.block_keys.get(name, name) for name in self.structure.blocks]
        self._summary, self._adapter, self._kept = answer["summary"], adapter, kept
        kept.ask("details")

    def __repr__(self) -> str:
        return self._summary

    @cached_property
    def history(self) -> list[Iteration]:
        return [Iteration(**entry) for entry in json.loads(self._details["history"])]

    @cached_property
    def weights(self) -> list[Weight]:
        """The columns in use, each with its `block`, `kind`, `weight`, `cost`, `iteration` and `vector`."""
        packed, names = json.loads(self._details["weights"]), self._column("variables", "variable")
        entries = zip(
            (names[j] for j in array("i", b64decode(packed["indices"]))), unpacked(packed["values"]), strict=True
        )
        vectors = [dict(islice(entries, column.pop("size"))) for column in packed["columns"]]
        for column in packed["columns"]:
            column["block"] = self._adapter.block_keys.get(column["block"], column["block"])
        return [Weight(**column, vector=vector) for column, vector in zip(packed["columns"], vectors, strict=True)]

    def value(self, variable: object) -> float:
        """The value of a variable, given by its name or as itself."""
        return look_up("variable", self._adapter.name_of("variable", variable), self._values)

    def values(self, family: object) -> Series[float]:
        """A family of variables over its own index. It is given by its name, as itself, or as any nest of variables."""
        return self._series("variable", family, self.value)

    def duals(self, family: object) -> Series[float]:
        """The same for the duals of a family of rows."""
        return self._series("row", family, self.dual)

    def dual(self, row: object) -> float:
        """At the optimum of an LP, the change in the objective per unit of the row's right-hand side."""
        return self._price(row)[0]

    def multiplier(self, row: object) -> float:
        """The row's u₁: at least 0 on a `<=` row, and at most 0 on a `>=` row."""
        return self._price(row)[1]

    def table(self, name: str) -> DataFrame | list[dict[str, object]]:
        """A table such as "solution", "rows" or "variables". Without pandas it is a list of records."""
        columns = self._in_own_terms(self._columns(name))
        if find_spec("pandas") is None:
            return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
        from pandas import DataFrame

        return DataFrame(columns)

    def verify(self) -> Verification:
        """The library's check of the proof: `ok`, `complete`, `checked`, `violations` and `worst`."""
        return Verification(**self._details["verification"])

    @property
    def _details(self) -> Details:
        return cast("Details", self._kept.part("details"))

    def _in_own_terms(self, columns: dict[str, list[object]]) -> dict[str, list[object]]:
        """The library has blocks and indexes as text."""
        kind = "variable" if "variable" in columns else "row"
        if "block" in columns:
            columns["block"] = [self._adapter.block_keys.get(name, name) for name in columns["block"]]
        if "index" in columns and (keys := self._adapter.keys(kind)):
            members = [keys[str(name)] for name in columns[kind]]
            columns["family"] = [family for family, _ in members]
            columns["index"] = [key if len(key) > 1 else key[0] if key else None for _, key in members]
        return columns

    def _series(self, kind: str, given: object, number: Callable[[str], float]) -> Series[float]:
        family = self._adapter.family(kind, given) or self._family_in_names(kind, str(given))
        return family.series([number(name) if isinstance(name, str) else name for _, name in family.members])

    def _family_in_names(self, kind: str, name: str) -> Family:
        """The library reads an index from the names, as text."""
        members: dict[str, list[tuple[tuple[str, ...], str]]] = {}
        names, families, indexes = (self._column(f"{kind}s", field) for field in (kind, "family", "index"))
        for own, family, index in zip(names, families or names, indexes or [""] * len(names), strict=True):
            members.setdefault(str(family), []).append((tuple(str(index).split(",")) if index else (), str(own)))
        return Family(name, [], look_up(f"family of {kind}s", name, members))

    def _memo(self) -> tuple[str, str]:
        return self._details["memo"], self._details["tables"]["variables"]["columns"].get("variable", "[]")

    def _column(self, table: str, field: str) -> list[object]:
        return unpacked(self._details["tables"][table]["columns"].get(field, ""))

    def _columns(self, name: str) -> dict[str, list[object]]:
        if name == "weights":
            records = [
                {**vars(each), "vector": "; ".join(f"{key} = {value:.15g}" for key, value in each.vector.items())}
                for each in self.weights
            ]
            return {field: [record[field] for record in records] for field in (records[0] if records else ())}
        table = look_up("table", str(name), {**self._details["tables"], "weights": Table()})
        if "refusal" in table:
            raise InputError(table["refusal"])
        if name == "solution":
            known = self._details["tables"]["variables"]["columns"]
            fields = ["variable", "value", *(field for field in ("family", "index") if field in known)]
            return {field: self._column("variables", field) for field in fields}
        return {field: unpacked(text) for field, text in table["columns"].items()}

    @cached_property
    def _values(self) -> dict[str, float]:
        table = self._columns("solution")
        return cast("dict[str, float]", dict(zip(table["variable"], table["value"], strict=True)))

    @cached_property
    def _prices(self) -> dict[str, tuple[float, float]]:
        table = self._columns("duals")
        rows = zip(*(table.get(key, []) for key in ("row", "dual", "multiplier")), strict=True)
        return {row: (dual, u) for row, dual, u in [*json.loads(self._details["ties"]), *rows]}

    def _price(self, row: object) -> tuple[float, float]:
        name = self._adapter.name_of("row", row)
        if name not in self._prices and name in self._column("rows", "row"):
            raise InputError(f'The row "{name}" is in a block, and this run has duals for linking rows only.')
        return look_up("row", name, self._prices)


class Ending(TypedDict, total=False):
    result: Answer
    fault: str


def result_of(call: Call) -> Result:
    """The result of a call that ends a run."""
    ending = cast("Ending", call.value())
    result = Result(ending["result"], cast("Adapter", call.following.adapter), cast("Kept", call.kept))
    if "fault" in ending:
        # What broke down may have left the process unsound.
        call.child.retire()
        error = RunError(ending["fault"])
        error.result = result
        raise error
    return result
