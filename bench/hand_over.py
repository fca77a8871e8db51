"""Times one call from Python, and prints the seconds as JSON: hand_over.py PACKAGE PLANTS PRODUCTS MATERIALS."""

import json
import signal
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "test" / "python"))

from dantzig_wolfe import decompose
from models import PACKAGES, plan

plants, products, materials = map(int, sys.argv[2:])
model = PACKAGES[sys.argv[1]](plan(plants, products, ["timber", *map(str, range(1, materials))])).model

began = time.perf_counter()
result = decompose(model, linking="stock")
whole_call = time.perf_counter() - began
assert result.verify().ok

signalled: list[float] = []


def interrupt(*_: object) -> None:
    signalled.append(time.perf_counter())
    raise KeyboardInterrupt


signal.signal(signal.SIGALRM, interrupt)
try:
    decompose(
        model,
        linking="stock",
        method="textbook",
        on_iteration=lambda entry: entry.iteration == 2 and signal.setitimer(signal.ITIMER_REAL, 0.01),
    )
except KeyboardInterrupt:
    stop = time.perf_counter() - signalled[0]
print(json.dumps({"call": whole_call, "solve": result.seconds, "stop": stop}))
