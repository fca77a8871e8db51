"""The argument `blocks`, as the library takes it. Which rows then link is worked out there."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from itertools import takewhile
from numbers import Integral

from ._errors import InputError
from ._index import Dimension, spelt
from ._model import Adapter, number_repeats


def blocks_of(adapter: Adapter, blocks: object) -> object:
    """Text that is none of the model's own indexes goes on as it is, for the library to find in the names."""
    spans = dict(blocks) if isinstance(blocks, Mapping) else {}
    indexes = list(spans) or [blocks]
    found = list(takewhile(bool, map(adapter.dimension, indexes)))
    if len(found) == len(indexes):
        return given_indexes(adapter, [each for each in found if each], list(spans.values()) or [1])
    names = set(adapter.variables)
    is_text = all(isinstance(key, str) and key not in names and isinstance(spans[key], Integral) for key in spans)
    if isinstance(blocks, str) or (spans and is_text):
        adapter.check_index(indexes[len(found)])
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
    values = [each for each in dict.fromkeys(labels) if each is not None]
    return given_indexes(adapter, [Dimension("", values, labels)], [1])


def labels_in(adapter: Adapter, mapping: Mapping[object, Hashable]) -> list[Hashable]:
    labels: dict[str, Hashable] = dict.fromkeys(adapter.variables)
    for given, label in mapping.items():
        for name in adapter.names_of("variable", given):
            if name not in labels and isinstance(given, str):
                raise InputError(f'"blocks" has the key "{name}", which is neither an index nor a variable.')
            labels[name] = label
    return [labels[name] for name in adapter.variables]


def given_indexes(adapter: Adapter, dimensions: list[Dimension], counts: list[object]) -> list[dict[str, object]]:
    """As `GivenIndex` in the library's model/by-index.ts. The adapter learns what each block's name stands for."""
    indexes: list[dict[str, object]] = []
    spellings = []
    for dimension, count in zip(dimensions, counts, strict=True):
        names = [spelt(value) for value in dimension.values]
        number_repeats(names)
        place_of = {value: at for at, value in enumerate(dimension.values)}
        places = [place_of.get(value, -1) for value in dimension.of_variables]
        indexes.append({"field": dimension.name, "count": count, "values": names, "places": places})
        spellings.append(dict(zip(dimension.values, names, strict=True)))
    if all(count == 1 for count in counts):
        for key in set(zip(*(each.of_variables for each in dimensions), strict=True)):
            name = ",".join(spelling.get(value, "") for spelling, value in zip(spellings, key, strict=True))
            adapter.block_keys[name] = key if len(key) > 1 else key[0]
    return indexes
