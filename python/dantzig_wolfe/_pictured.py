from __future__ import annotations

from collections.abc import Mapping
from typing import cast


class Pictured:
    """An answer that a notebook draws when it is a cell's last value, or is given to `show()`."""

    def __init__(self, answer: object) -> None:
        fields = dict(cast("Mapping[str, object]", answer))
        self._summary, self._bundle = str(fields.pop("summary")), cast("dict[str, object]", fields.pop("bundle"))
        vars(self).update(fields)

    def __repr__(self) -> str:
        return self._summary

    def _repr_mimebundle_(self, **_: object) -> dict[str, object]:
        return self._bundle
