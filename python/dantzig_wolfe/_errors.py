from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class InputError(ValueError):
    """A model, file or option that cannot be used. The message names the place and the cause."""


class RunError(RuntimeError):
    """The solver could not be started, or broke down. `result` is the run so far, if there is one."""

    result: Result | None = None


def nonlinear(subject: str, kind: str = "not linear", advice: str = "") -> InputError:
    return InputError(f"{subject} is {kind}. Only linear and mixed-integer linear models are solved. {advice}".strip())
