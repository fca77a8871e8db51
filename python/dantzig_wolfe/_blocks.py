"""The argument `blocks`, as the library takes it. Which rows then link is worked out there."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from numbers import Integral

from ._errors import InputError
from ._index import Dimension, spelt
from ._model import Adapter, number_repeats


def blocks_of(adapter: Adapter, blocks: object) -> object:
    """Text that is none of the model's own indexes goes on as it is, for the library to find in the names."""
    spans = dict(blocks) if isinstance(blocks, Mapping) else {}
    found = [adapter.dimension(index) for index in spans] if spans else [adapter.dimension(blocks)]
    if all(found):
        return [packed(each, count) for each, count in zip(found, spans.values() or [1], strict=True) if each]
    names = set(adapter.variables)
    is_text = all(isinstance(key, str) and key not in names and isinstance(spans[key], Integral) for key in spans)
    if isinstance(blocks, str) or (spans and is_text):
        adapter.check_index(next(key for key, each in zip(spans or [blocks], found, strict=True) if not each))
        return blocks
    if not spans and not callable(blocks):
        raise InputError(
            f'The option "blocks" must be an index, a dict of indexes with counts such as {{"hour": 168}}, '
            f"or a function or dict of the variables, but is {type(blocks).__name__}."
        )
    if not adapter.variables:
        raise InputError('For a file, "blocks" must be a family and the place of an index in it, such as "flow.2".')
    labels = [blocks(each) for each in adapter.own_variables()] if callable(blocks) else labels_in(adapter, spans)
    for name, label in zip(adapter.variables, labels, strict=True):
        if not isinstance(label, Hashable):
            raise InputError(f'"blocks" gives {type(label).__name__} for "{name}", but must give a key or None.')
    return [packed(Dimension("", [each for each in dict.fromkeys(labels) if each is not None], labels), 1)]


def labels_in(adapter: Adapter, mapping: Mapping[object, Hashable]) -> list[Hashable]:
    labels: dict[str, Hashable] = dict.fromkeys(adapter.variables)
    for given, label in mapping.items():
        for name in adapter.names_of("variable", given):
            if name not in labels and isinstance(given, str):
                raise InputError(f'"blocks" has the key "{name}", which is neither an index nor a variable.')
            labels[name] = label
    return [labels[name] for name in adapter.variables]


def packed(dimension: Dimension, count: object) -> dict[str, object]:
    """As `GivenIndex` in the library's model/by-index.ts."""
    names = [spelt(value) for value in dimension.values]
    number_repeats(names)
    places = {value: at for at, value in enumerate(dimension.values)}
    return {
        "field": dimension.name,
        "count": count,
        "values": names,
        "places": [places.get(value, -1) for value in dimension.of_variables],
    }
