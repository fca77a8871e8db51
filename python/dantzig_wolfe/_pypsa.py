"""A PyPSA network, which is solved as `network.optimize()` solves it but for the solver."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from inspect import Parameter, signature
from typing import cast

import linopy
import pandas as pd
import pypsa

from ._linopy import LinopyAdapter
from ._model import Solution

# A horizon is cut into weeks or days if it has this many, and otherwise into single snapshots.
FEWEST_SPANS = 4


def span_of(snapshots: pd.Index) -> int:
    """Snapshots that are not times are taken for hours."""
    times = snapshots.get_level_values(-1)
    step = pd.Series(times).diff().median() if isinstance(times, pd.DatetimeIndex) else None
    hours = step / pd.Timedelta(hours=1) if isinstance(step, pd.Timedelta) and step > pd.Timedelta(0) else 1
    spans = (max(1, round(length / hours)) for length in (168, 24))
    return next((span for span in spans if len(snapshots) >= FEWEST_SPANS * span), 1)


class NetworkAdapter(LinopyAdapter):
    def __init__(self, network: pypsa.Network, options: dict[str, object]) -> None:
        """It takes the arguments of `network.optimize()` out of `options`."""
        create: Callable[..., linopy.Model] = network.optimize.create_model
        known = [name for name, each in signature(create).parameters.items() if each.kind != Parameter.VAR_KEYWORD]
        shaping = {name: options.pop(name) for name in known if name in options}
        shaping.setdefault("multi_investment_periods", not network.investment_periods.empty)
        extend = cast("Callable[[pypsa.Network, pd.Index], object] | None", options.pop("extra_functionality", None))
        self._network, self._has_all_duals = network, bool(options.pop("assign_all_duals", False))
        model = create(**shaping, **cast("Mapping[str, object]", options.pop("model_kwargs", {})))
        self._snapshots = next(
            each.indexes["snapshot"] for _, each in model.variables.items() if "snapshot" in each.dims
        )
        if extend:
            extend(network, self._snapshots)
        super().__init__(model)
        self.name = network.name or "network"

    def usual_blocks(self) -> object:
        if len(getattr(self._network, "scenarios", ())) > 1:
            return "scenario"
        return {"snapshot": span_of(self._network.snapshots[: len(self._snapshots)])}

    def write_back(self, solution: Solution) -> None:
        super().write_back(solution)
        if solution.values:
            optimize = self._network.optimize
            optimize.assign_solution()
            optimize.assign_duals(self._has_all_duals)
            optimize.post_processing()
