"""Follows a run: its display, the write-back, and how it winds up after an interrupt."""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib import import_module
from math import nan
from time import monotonic
from typing import cast
from uuid import uuid4

from ._errors import RunError
from ._model import Adapter, Solution
from ._node import Child, Message
from ._result import Iteration, unpacked

# After an interrupt a run is taken to hang once it has had this long, and more for each variable, row and nonzero.
GRACE_SECONDS, GRACE_PER_ENTRY = 3.0, 1e-5


class Watcher:
    """Acts on what a run says before its last message."""

    def __init__(self, child: Child, adapter: Adapter, on_iteration: Callable[[Iteration], object] | None) -> None:
        self.child, self.adapter, self.on_iteration = child, adapter, on_iteration
        self.display_id: str | None = None
        # None while there is nothing to lose: before the run begins, and once its solution is written back.
        self.grace: float | None = None

    def last_message(self) -> Message:
        return next(message for message in self.child.messages() if message and not self.acted_on(message))

    def wind_up(self) -> None:
        """Stops the run, so that the widget, any checkpoint and the model get the best that was found."""
        self.on_iteration, began = None, monotonic()
        self.child.send({"type": "stop"})
        for message in self.child.messages():
            if message:
                if not self.acted_on(message) or message["type"] == "solution":
                    return
            elif self.grace is None:
                return
            elif monotonic() - began > self.grace:
                raise RunError(f"The solver did not stop within {self.grace:.0f} s, and was ended.")

    def acted_on(self, message: Message) -> bool:
        if message["type"] == "begun":
            self.grace = GRACE_SECONDS + GRACE_PER_ENTRY * message["entries"]
        elif message["type"] == "display":
            is_update, self.display_id = self.display_id is not None, self.display_id or uuid4().hex
            import_module("IPython.display").display(
                message["bundle"], raw=True, display_id=self.display_id, update=is_update
            )
        elif message["type"] == "print":
            print(message["text"], end="", file=sys.stderr, flush=True)
        elif message["type"] == "iteration":
            if self.on_iteration:
                self.on_iteration(Iteration(**message["entry"]))  # type: ignore[arg-type]
        elif message["type"] == "solution":
            objective = nan if message["objective"] is None else float(message["objective"])
            vectors = (cast("list[float]", unpacked(text)) for text in message["vectors"])
            self.adapter.write_back(Solution(message["status"], objective, *vectors))
            self.grace = None
        else:
            return False
        return True
