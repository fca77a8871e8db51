"""One call of `decompose()`: the hand-over, the live display, and the way back."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, suppress
from functools import partial
from importlib import import_module
from math import inf
from uuid import uuid4

from ._errors import InputError, RunError
from ._model import Adapter
from ._node import Child, Message
from ._result import Iteration, Result

# For each package: where its class of models is, that class, and our adapter.
PACKAGES = {
    "pulp": ("pulp", "LpProblem", "PulpAdapter"),
    "pyomo": ("pyomo.core.base.block", "BlockData", "PyomoAdapter"),
    "linopy": ("linopy", "Model", "LinopyAdapter"),
    "highspy": ("highspy", "Highs", "HighsAdapter"),
}

# After an interrupt the run has this long to wind up, and is then killed.
GRACE_SECONDS = 0.8


def adapter_for(problem: object) -> Adapter:
    """A package that the user has not imported cannot have made the model, so none is imported here."""
    for package, (module, model, adapter) in PACKAGES.items():
        if isinstance(problem, getattr(sys.modules.get(module), model, ())):
            read: Callable[[object], Adapter] = getattr(import_module(f"._{package}", __package__), adapter)
            # The collector would go through all of a large model again and again.
            was_enabled = gc.isenabled()
            gc.disable()
            try:
                return read(problem)
            finally:
                if was_enabled:
                    gc.enable()
    raise InputError(f"Expected a PuLP, Pyomo, linopy or highspy model, or a path, but got {type(problem).__name__}.")


def name_of(adapter: Adapter | None, member: object) -> str:
    name = member if isinstance(member, str) else adapter and adapter.name_of(member)
    if not name:
        raise InputError(f"Expected a name, or a variable or row of the model, but got {type(member).__name__}.")
    return name


def names_of(adapter: Adapter | None, given: object) -> list[str] | None:
    if given is None:
        return None
    if isinstance(given, str) or (adapter and adapter.name_of(given)) or not isinstance(given, Iterable):
        return [name_of(adapter, given)]
    return [name_of(adapter, member) for member in (given.values() if isinstance(given, Mapping) else given)]


def place_to_show() -> str | None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel"):
        return "widget"
    return "table" if sys.stderr and sys.stderr.isatty() else None


class Watcher:
    """Passes on what a run says before its last message."""

    def __init__(self, on_iteration: Callable[[Iteration], object] | None) -> None:
        self.on_iteration = on_iteration
        self.display_id: str | None = None

    def last_of(self, messages: Iterator[Message]) -> Message:
        for message in messages:
            if message["type"] == "display":
                is_update, self.display_id = self.display_id is not None, self.display_id or uuid4().hex
                import_module("IPython.display").display(
                    message["bundle"], raw=True, display_id=self.display_id, update=is_update
                )
            elif message["type"] == "print":
                print(message["text"], end="", file=sys.stderr, flush=True)
            elif message["type"] != "iteration":
                return message
            elif self.on_iteration:
                self.on_iteration(Iteration(**message["entry"]))  # type: ignore[arg-type]
        return {}


def result_of(message: Message, adapter: Adapter | None) -> Result:
    if message["type"] == "error":
        raise (InputError if message["is_input"] else RunError)(message["message"])
    result = Result(message["answer"], partial(name_of, adapter))
    if adapter:
        adapter.write_back(result)
    if "fault" in message:
        error = RunError(message["fault"])
        error.result = result
        raise error
    return result


def decompose(
    problem: object,
    *,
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
    **reading: object,
) -> Result:
    """Solves a PuLP, Pyomo, linopy or highspy model, or the model in a file, and writes the answer back.

    `linking` has the rows that link the blocks, and `linking_variables` the variables that they share,
    each as names or as themselves. `structure` is a block file. With none of these, blocks are detected.
    `reading` has the options of a file: `dialect`, `encoding`, `format`, `scenarios` and `seed`.
    Every outcome is a result. Bad input raises `InputError`, and a fault `RunError`.
    """
    if on_iteration is not None and not callable(on_iteration):
        raise InputError('The option "on_iteration" must be a function.')
    # Node starts while the model is read.
    with closing(Child()) as child:
        adapter = None if isinstance(problem, (str, os.PathLike)) else adapter_for(problem)
        options = {
            "linking": names_of(adapter, linking),
            "linking_variables": names_of(adapter, linking_variables),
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
            **reading,
        }
        child.send(
            {
                "problem": adapter.data() if adapter else problem,
                "options": {name: value for name, value in options.items() if value is not None},
                "memo": start._memo() if isinstance(start, Result) else None,
                "shows": place_to_show() if display else None,
                "sends_iterations": on_iteration is not None,
            }
        )
        watcher = Watcher(on_iteration)
        try:
            last = watcher.last_of(child.messages())
        except RunError:
            raise
        except BaseException:
            # The widget, any checkpoint and the model still get the best that was found.
            watcher.on_iteration = None
            child.send({"type": "stop"})
            with suppress(InputError, RunError):
                if last := watcher.last_of(child.messages(GRACE_SECONDS)):
                    result_of(last, adapter)
            raise
    return result_of(last, adapter)
