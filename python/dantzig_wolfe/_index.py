"""A model's own indexes: those that say its blocks, and those that its answers come back over."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from typing import TYPE_CHECKING

from ._errors import InputError

if TYPE_CHECKING:
    from pandas import Series

Key = tuple[Hashable, ...]


@dataclass(frozen=True)
class Dimension:
    """An index such as plants or hours: its values in order, and each variable's value or None."""

    name: str
    values: Sequence[Hashable]
    of_variables: Sequence[Hashable | None]


@dataclass(frozen=True)
class Family:
    """Variables or rows by their keys. A member that the model does not use has a number in place of its name."""

    name: str | None
    levels: Sequence[str | None]
    members: Sequence[tuple[Key, str | float]]

    def series(self, numbers: Sequence[float]) -> Series[float]:
        if find_spec("pandas") is None:
            raise InputError("A family's numbers come as a pandas Series, and pandas is not installed.")
        from pandas import Index, MultiIndex, Series

        keys = [key for key, _ in self.members]
        width = max(map(len, keys), default=len(self.levels))
        levels = list(self.levels) if len(self.levels) == width else [None] * width
        if width > 1:
            index: Index = MultiIndex.from_tuples(keys, names=levels)
        else:
            index = Index([key[0] if key else None for key in keys], name=levels[0] if levels else None)
        return Series(numbers, index=index, name=self.name, dtype=float)


def as_key(value: Hashable) -> Key:
    return value if isinstance(value, tuple) else (value,)


def spelt(value: Hashable) -> str:
    return ",".join(map(str, as_key(value)))


def entries(nest: object) -> Iterable[tuple[Hashable, object]] | None:
    """The keys and parts of a dict, a Series, a list or an array."""
    if isinstance(nest, Mapping) or hasattr(nest, "items"):
        return list(nest.items())
    return enumerate(nest) if isinstance(nest, Iterable) and not isinstance(nest, str) else None
