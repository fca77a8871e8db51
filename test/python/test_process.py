"""The one process that serves a Python for its whole life."""

import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
from pytest import approx

from dantzig_wolfe import InputError, RunError, _pool, decompose, dual_function, load_result, save_result, show
from models import InPulp, plan

TWO_PLANTS = Path(__file__).parents[2] / "notebooks" / "models" / "two-plants.lp"

pytestmark = pytest.mark.usefixtures("no_process")


def solvers():
    return [child.pid for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE]


def test_a_loop_of_solves_starts_node_once_and_repeats_exactly():
    ours, seen, answers = InPulp(plan()), set(), []
    for stock in [*range(50, 69), 50]:
        ours.timber.changeRHS(stock)
        decompose(ours.model, linking="stock")
        seen.update(solvers())
        answers.append(ours.values())
        with pytest.raises(InputError):
            decompose(ours.model, linking="stork")
    assert (len(seen), answers[-1]) == (1, answers[0])


def test_paths_follow_pythons_working_folder(tmp_path, monkeypatch):
    for most in (1, 2):
        (tmp_path / str(most)).mkdir()
        monkeypatch.chdir(tmp_path / str(most))
        Path("model.lp").write_text(f"max\n x\nst\n c: x <= {most}\nend")
        assert decompose("model.lp").objective == most


def test_threads_and_callbacks_may_solve_at_the_same_time(capsys):
    def solve(plants):
        return decompose(InPulp(plan(plants)).model).objective

    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(solve, range(2, 8))) == [solve(plants) for plants in range(2, 8)]
        shared = decompose(InPulp(plan(300)).model)
        assert list(threads.map(lambda _: shared.verify().ok, range(3))) == [True] * 3
    earlier, inner = decompose(TWO_PLANTS), []
    outer = decompose(TWO_PLANTS, on_iteration=lambda _: inner.append((show(earlier), solve(2))))
    assert (len(inner), "two-plants" in capsys.readouterr().out) == (len(outer.history), True)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_fork_has_a_process_of_its_own_and_its_results_come_back_whole(tmp_path):
    decompose(TWO_PLANTS)
    before = solvers()
    with multiprocessing.get_context("fork").Pool(2) as forks:
        results = forks.map(decompose, [TWO_PLANTS] * 3)
    save_result(results[0], tmp_path / "plan.json")
    assert load_result(tmp_path / "plan.json", TWO_PLANTS).objective == results[2].objective == approx(90)
    assert solvers() == before


def test_a_process_that_has_grown_large_is_replaced_and_its_results_stay_whole(tmp_path):
    first = decompose(TWO_PLANTS)
    before = solvers()
    _pool.IDLE[-1].reader.is_full = True
    decompose(TWO_PLANTS)
    assert len(solvers()) == 1 and solvers() != before
    save_result(first, tmp_path / "plan.json")
    assert load_result(tmp_path / "plan.json", TWO_PLANTS).verify().ok


def test_a_result_outlives_its_process_and_says_what_it_has_lost():
    result, g = decompose(TWO_PLANTS), dual_function(TWO_PLANTS)
    assert result.verify().ok
    psutil.Process(*solvers()).kill()
    for lost in (lambda: show(result), lambda: g.evaluate(1)):
        with pytest.raises(RunError, match="process"):
            lost()
    copy = pickle.loads(pickle.dumps(result))
    assert decompose(TWO_PLANTS, start=copy).value("chairs") == result.value("chairs") == approx(30)
