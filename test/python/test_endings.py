"""Runs that are interrupted, hang, die or run out of memory."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import highspy
import numpy as np
import psutil
import pytest
from pytest import approx

from dantzig_wolfe import RunError, _call, decompose, interrupted_result
from dantzig_wolfe._pulp import PulpAdapter
from models import InPulp, plan

pytestmark = pytest.mark.usefixtures("no_process")


def test_a_solver_that_dies_or_a_callback_that_raises_leaves_the_next_call_unharmed():
    model = InPulp(plan(plants=300, materials=["timber", *"abcdefghijk"])).model
    with pytest.raises(RunError, match="ended with code -9"):
        decompose(
            model, method="textbook", on_iteration=lambda _: [child.kill() for child in psutil.Process().children()]
        )
    with pytest.raises(ZeroDivisionError):
        decompose(model, method="textbook", on_iteration=lambda _: 1 / 0)
    assert decompose(model).status == "optimal"
    assert len(psutil.Process().children()) == 1


def test_an_interrupted_run_can_be_read_and_resumed():
    def stop(entry):
        if entry.iteration == 60:
            raise KeyboardInterrupt

    ours = InPulp(plan(plants=400, materials=["timber", *map(str, range(40))]))
    with pytest.raises(KeyboardInterrupt, match="interrupted_result"):
        decompose(ours.model, linking="stock", method="textbook", on_iteration=stop)
    kept = ours.objective()
    best = decompose(ours.model, linking="stock").objective
    so_far = interrupted_result()
    assert (so_far.status, so_far.objective, ours.objective()) == ("aborted", approx(kept), approx(best))
    assert so_far.lower_bound <= best <= so_far.upper_bound
    resumed = decompose(ours.model, linking="stock", start=so_far)
    assert resumed.history[0].upper_bound <= so_far.upper_bound * (1 + 1e-9)
    assert resumed.objective == approx(best)


ENDLESS = """
import dantzig_wolfe, models
ours = models.InPulp(models.plan(plants=400, materials=["timber", *map(str, range(40))]))
report = lambda entry: entry.iteration == 60 and print("going", flush=True)
try:
    dantzig_wolfe.decompose(ours.model, linking="stock", method="textbook", workers=2, on_iteration=report)
except KeyboardInterrupt:
    print("interrupted", ours.objective() > 0)
"""


@pytest.fixture
def long_run():
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS],
        cwd=Path(__file__).parent,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as script:
        assert script.stdout.readline() == "going\n"
        yield script, psutil.Process(script.pid).children()[0]
        script.kill()


def test_an_interrupt_stops_the_run_and_leaves_its_best_solution_in_the_model(long_run):
    script, solver = long_run
    os.killpg(script.pid, signal.SIGINT)
    assert script.stdout.read() == "interrupted True\n"
    script.wait()
    assert not solver.is_running()


def test_the_solver_does_not_outlive_a_killed_python(long_run):
    script, solver = long_run
    script.kill()
    for _ in range(300):
        if not solver.is_running() or solver.status() == psutil.STATUS_ZOMBIE:
            return
        time.sleep(0.05)
    pytest.fail("The solver is still running.")


def wide(count, rows):
    """Variables in [0, 1] with a profit each, and rows that hold all of them."""
    draw, highs = np.random.default_rng(1), highspy.Highs()
    highs.silent()
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, np.arange(count), -draw.uniform(1, 2, count))
    for _ in range(rows):
        highs.addRow(-highspy.kHighsInf, count / 2, count, np.arange(count), draw.uniform(1, 2, count))
    return highs


def test_an_interrupt_keeps_the_solution_of_600000_variables():
    highs, seen = wide(600_000, 2), []
    starts = np.arange(0, 600_000, 20)
    highs.addRows(30_000, np.zeros(30_000), np.full(30_000, 9.5), 600_000, starts, np.arange(600_000), np.ones(600_000))

    def stop_at_a_solution(entry):
        if entry.upper_bound < 0:
            seen.append(entry.upper_bound)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        decompose(highs, linking=["r0", "r1"], max_iterations=50, on_iteration=stop_at_a_solution)
    held = highs.getSolution()
    assert held.value_valid
    assert highs.getLp().col_cost_ @ np.array(held.col_value) <= seen[0] * (1 - 1e-9)
    assert max(held.row_value[:2]) <= 300_000 * (1 + 1e-9)


def test_an_interrupt_during_the_write_back_does_not_leave_it_half_done(monkeypatch):
    def cut_short(*_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    theirs, ours = InPulp(plan()), InPulp(plan())
    theirs.solve()
    monkeypatch.setattr(PulpAdapter, "write_back", cut_short)
    with pytest.raises(KeyboardInterrupt):
        decompose(ours.model)
    assert ours.objective() == approx(theirs.objective())


def test_an_interrupt_ends_a_solver_that_hangs_and_says_what_is_lost(monkeypatch):
    def freeze(_):
        psutil.Process().children()[0].suspend()
        raise KeyboardInterrupt

    monkeypatch.setattr(_call, "GRACE_SECONDS", 0)
    model = InPulp(plan(plants=400, materials=["timber", *map(str, range(40))])).model
    with pytest.warns(RuntimeWarning, match="did not stop.*solution is lost"), pytest.raises(KeyboardInterrupt):
        decompose(model, linking="stock", method="textbook", on_iteration=freeze)
    assert psutil.Process().children() == []


def test_nonzeros_are_handed_over_outside_nodes_heap(monkeypatch):
    monkeypatch.setenv("NODE_OPTIONS", "--max-old-space-size=48")
    result = decompose(wide(5000, 400), linking=[f"r{i}" for i in range(400)], time_limit=0)
    assert result.status == "time-limit"


def test_a_heap_that_runs_out_is_a_plain_error_with_the_remedy(monkeypatch):
    monkeypatch.setenv("NODE_OPTIONS", "--max-old-space-size=24")
    highs = wide(1000, 1)
    for j in range(1000):
        highs.passColName(j, f"{j}{'x' * 40_000}")
    with pytest.raises(RunError, match=r"^Node ran out of memory.*--max-old-space-size=8192.*call again\.$"):
        decompose(highs)
