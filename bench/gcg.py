"""Solves a model file in GCG, and prints the time from the loaded model as JSON."""

import json
import sys
import time

from pygcgopt import Model

path, limit, gap, *structure = sys.argv[1:]
model = Model()
model.hideOutput()
model.readProblem(path)
for block_file in structure:
    model.readProblem(block_file)
model.setParam("limits/time", float(limit))
model.setParam("limits/gap", float(gap))
start = time.perf_counter()
model.optimize()
seconds = time.perf_counter() - start
solved = model.getStatus() in ("optimal", "gaplimit")
objective = model.getPrimalbound() if solved else None
print(
    json.dumps(
        {"seconds": seconds, "solved": solved, "objective": objective, "isFeasible": model.getPrimalbound() < 1e19}
    )
)
