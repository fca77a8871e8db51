"""One call of `decompose()`: from a model and its options to a result."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Mapping
from contextlib import closing
from importlib import import_module
from math import inf
from warnings import warn

from ._blocks import blocks_of
from ._errors import InputError, RunError
from ._model import Adapter
from ._node import Child, Message
from ._result import Iteration, Result
from ._watcher import Watcher

# For each package: where its class of models is, that class, and our adapter.
PACKAGES = {
    "pulp": ("pulp", "LpProblem", "PulpAdapter"),
    "pyomo": ("pyomo.core.base.block", "BlockData", "PyomoAdapter"),
    "linopy": ("linopy", "Model", "LinopyAdapter"),
    "highspy": ("highspy", "Highs", "HighsAdapter"),
}


def adapter_for(problem: object) -> Adapter:
    """A package that the user has not imported cannot have made the model, so none is imported here."""
    for package, (module, model, reader) in PACKAGES.items():
        if isinstance(problem, getattr(sys.modules.get(module), model, ())):
            read: Callable[[object], Adapter] = getattr(import_module(f"._{package}", __package__), reader)
            # The collector would go through all of a large model again and again.
            was_enabled = gc.isenabled()
            gc.disable()
            try:
                adapter = read(problem)
                adapter.make_names_distinct()
                return adapter
            finally:
                if was_enabled:
                    gc.enable()
    raise InputError(f"Expected a PuLP, Pyomo, linopy or highspy model, or a path, but got {type(problem).__name__}.")


def place_to_show() -> str | None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel"):
        return "widget"
    return "table" if sys.stderr and sys.stderr.isatty() else None


def result_of(message: Message, adapter: Adapter) -> Result:
    if message["type"] == "error":
        raise (InputError if message["is_input"] else RunError)(message["message"])
    result = Result(message["answer"], adapter)
    if "fault" in message:
        error = RunError(message["fault"])
        error.result = result
        raise error
    return result


def decompose(
    problem: object,
    *,
    blocks: object = None,
    linking: object = None,
    linking_variables: object = None,
    structure: str | os.PathLike[str] | None = None,
    method: str | None = None,
    integers: str | None = None,
    tolerance: float | None = None,
    time_limit: float | None = None,
    max_iterations: int | None = None,
    workers: int | None = None,
    start: Result | Mapping[str, object] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    on_iteration: Callable[[Iteration], object] | None = None,
    display: bool = True,
    format: str | None = None,
    dialect: str | None = None,
    encoding: str | None = None,
    scenarios: int | None = None,
    seed: int | None = None,
    **unknown: object,
) -> Result:
    """Solves a PuLP, Pyomo, linopy or highspy model, or the model in a file, and writes the answer back.

    `blocks` says the blocks by an index: a Pyomo set, a linopy dimension, or its name with the count of its
    values to a block, as in {"hour": 168}, or a function or dict from each variable to its block.
    `linking` has the rows that link the blocks, and `linking_variables` the variables that they share,
    each as names or as themselves. `structure` is a block file. With none of these, blocks are detected.
    `format`, `dialect`, `encoding`, `scenarios` and `seed` are for a file.
    Every outcome is a result. Bad input raises `InputError`, and a fault `RunError`.
    """
    if on_iteration is not None and not callable(on_iteration):
        raise InputError('The option "on_iteration" must be a function.')
    # Node starts while the model is read.
    with closing(Child()) as child:
        is_file = isinstance(problem, (str, os.PathLike))
        adapter = Adapter() if is_file else adapter_for(problem)
        data, arrays = (problem, []) if is_file else adapter.data()
        options = {
            "blocks": None if blocks is None else blocks_of(adapter, blocks),
            "linking": None if linking is None else adapter.names_of("row", linking),
            "linking_variables": None if linking_variables is None else adapter.names_of("variable", linking_variables),
            "structure": structure,
            "method": method,
            "integers": integers,
            "tolerance": tolerance,
            "time_limit": None if time_limit == inf else time_limit,
            "max_iterations": max_iterations,
            "workers": workers,
            "start": None if isinstance(start, Result) else start,
            "checkpoint": checkpoint,
            "display": display,
            "format": format,
            "dialect": dialect,
            "encoding": encoding,
            "scenarios": scenarios,
            "seed": seed,
            # The library refuses these, with the nearest name that it has.
            **unknown,
        }
        child.send(
            {
                "problem": data,
                "options": {name: value for name, value in options.items() if value is not None},
                "memo": start._memo() if isinstance(start, Result) else None,
                "shows": place_to_show() if display else None,
                "sends_iterations": on_iteration is not None,
            },
            arrays,
        )
        watcher = Watcher(child, adapter, on_iteration)
        try:
            last = watcher.last_message()
        except RunError:
            raise
        except BaseException:
            try:
                watcher.wind_up()
            except RunError as error:
                if watcher.grace is not None:
                    warn(f"{error} Its best solution is lost.", RuntimeWarning, stacklevel=2)
            raise
    return result_of(last, adapter)
