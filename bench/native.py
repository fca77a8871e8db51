"""Solves a model file whole in native HiGHS, and prints the time from the loaded model as JSON."""

import json
import sys
import time

import highspy

path, solver, limit, gap, integer = sys.argv[1:]
highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
highs.setOptionValue("solver", solver)
highs.setOptionValue("time_limit", float(limit))
highs.setOptionValue("mip_rel_gap", float(gap))
highs.setOptionValue("solve_relaxation", integer != "true")
highs.readModel(path)
start = time.perf_counter()
highs.run()
seconds = time.perf_counter() - start
solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
print(
    json.dumps(
        {
            "seconds": seconds,
            "solved": solved,
            "objective": highs.getObjectiveValue() if solved else None,
            "isFeasible": highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible,
            "gap": highs.getInfo().mip_gap if highs.getInfo().mip_gap < 1e19 else None,
            "version": highs.version(),
        }
    )
)
