"""Each adapter against its package's own HiGHS interface. Real coefficients make an LP's answer unique."""

import os
import random
from math import inf, isfinite
from types import SimpleNamespace

import highspy
import linopy
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest
from pytest import approx

from dantzig_wolfe import decompose

BLOCKS, WIDTH = 3, 4


def drawn(seed):
    """Blocks with every kind of bound and row around one feasible point, and two rows that link them."""
    draw, count = random.Random(seed), BLOCKS * WIDTH
    point = [draw.randint(-3, 3) for _ in range(count)]
    shapes = [(1, 1), (1, 1), (1, 1), (1, inf), (inf, 1), (inf, inf)]
    bounds = [
        (x - below * draw.randint(1, 4), x + above * draw.randint(1, 4))
        for x, (below, above) in zip(point, draw.choices(shapes, k=count), strict=True)
    ]

    def row(variables, below, above):
        terms = {j: draw.choice([-1, 1]) * draw.uniform(0.5, 4) for j in variables}
        use = sum(value * point[j] for j, value in terms.items())
        return terms, use - below * draw.uniform(1, 5), use + above * draw.uniform(1, 5)

    is_mip, senses = seed % 3 == 2, [(1, inf), (inf, 1), (1, 1)]
    rows = [row(range(count), *draw.choice(senses if is_mip else [*senses, (0, 0)])) for _ in range(2)]
    rows += [row(range(k * WIDTH, (k + 1) * WIDTH), *draw.choice(senses)) for k in range(BLOCKS) for _ in range(2)]
    rows += [row([j], 2, 2) for j, (lower, upper) in enumerate(bounds) if upper - lower == inf]
    return SimpleNamespace(
        bounds=bounds,
        integer=[is_mip and draw.random() < 0.5 for _ in range(count)],
        cost=[draw.uniform(-5, 5) for _ in range(count)],
        constant=draw.uniform(-9, 9),
        maximize=seed % 2 == 1,
        rows=rows,
    )


def finite(limit):
    return limit if isfinite(limit) else None


def sides(expression, lower, upper):
    """For the packages that have no row with two limits."""
    if lower == upper:
        return [expression == lower]
    return [*([expression >= lower] if lower > -inf else []), *([expression <= upper] if upper < inf else [])]


def in_pulp(data, is_ours):
    problem = pulp.LpProblem("drawn", pulp.LpMaximize if data.maximize else pulp.LpMinimize)
    # The names repeat, and are not in the order of the variables.
    x = [
        problem.add_variable(f"x{j % 5}", *map(finite, bounds), "Integer" if data.integer[j] else "Continuous")
        for j, bounds in enumerate(data.bounds)
    ]
    problem += pulp.lpDot(data.cost, x) + data.constant
    counts = []
    for terms, *limits in data.rows:
        for row in sides(pulp.lpSum(value * x[j] for j, value in terms.items()), *limits):
            problem += row
        counts.append(problem.numConstraints())
    rows, sign = list(problem.constraints()), 1
    if is_ours:
        decompose(problem, linking=rows[: counts[1]], tolerance=1e-9)
    else:
        problem.solve(pulp.HiGHS(msg=False, gapRel=0))
        # Before version 4 this interface minimises the negative, and leaves the signs so.
        sign = -1 if data.maximize and not hasattr(problem, "has_sos") else 1
    return (
        pulp.value(problem.objective),
        [each.value() for each in x],
        lambda: [sign * each for each in [*(row.pi for row in problem.constraints()), *(each.dj for each in x)]],
    )


def in_pyomo(data, is_ours):
    m, count = pyo.ConcreteModel(), len(data.cost)
    m.x = pyo.Var(
        range(count),
        bounds=lambda _, j: tuple(map(finite, data.bounds[j])),
        domain=lambda _, j: pyo.Integers if data.integer[j] else pyo.Reals,
    )
    m.shift, m.rows = pyo.Var(), pyo.ConstraintList()
    m.shift.fix(2)
    for terms, lower, upper in data.rows:
        body = sum(value * m.x[j] for j, value in terms.items()) + m.shift
        m.rows.add(body == lower + 2 if lower == upper else (finite(lower + 2), body, finite(upper + 2)))
    total = sum(cost * m.x[j] for j, cost in enumerate(data.cost)) + data.constant
    m.total = pyo.Objective(expr=total, sense=pyo.maximize if data.maximize else pyo.minimize)
    if not any(data.integer):
        m.dual, m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    if is_ours:
        decompose(m, linking=[m.rows[1], m.rows[2]], tolerance=1e-9)
    else:
        pyo.SolverFactory("appsi_highs").solve(m, options={"mip_rel_gap": 0})
    return (
        pyo.value(m.total),
        [each.value for each in m.x.values()],
        lambda: [*(m.dual[row] for row in m.rows.values()), *(m.rc[each] for each in m.x.values())],
    )


def in_linopy(data, is_ours):
    """Each variable is in two families, and is masked in one of them. linopy has no reduced costs."""
    model, index = linopy.Model(), pd.RangeIndex(len(data.cost), name="j")
    lower, upper = (pd.Series(limits, index, float) for limits in zip(*data.bounds, strict=True))
    whole = pd.Series(data.integer, index)
    real = model.add_variables(lower, upper, name="real", mask=~whole)
    x = real.fillna(0)
    if whole.any():
        x = x + model.add_variables(lower, upper, name="whole", mask=whole, integer=True).fillna(0)
    model.add_objective((x * pd.Series(data.cost, index)).sum(), sense="max" if data.maximize else "min")
    rows = [
        [model.add_constraints(row) for row in sides((x * pd.Series(terms, index).fillna(0)).sum(), *limits)]
        for terms, *limits in data.rows
    ]
    if is_ours:
        decompose(model, linking=rows[:2], tolerance=1e-9)
    else:
        model.solve("highs", io_api="direct", output_flag=False, mip_rel_gap=0)
    return (
        model.objective.value,
        model.solution.to_dataframe().sum(axis=1).tolist(),
        lambda: [row.dual.item() for both in rows for row in both],
    )


def in_highspy(data, is_ours):
    highs, kinds = highspy.Highs(), [highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger]
    highs.silent()
    x = [highs.addVariable(*data.bounds[j], cost, kinds[data.integer[j]]) for j, cost in enumerate(data.cost)]
    for terms, *limits in data.rows:
        highs.addRow(*limits, len(terms), list(terms), list(terms.values()))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if data.maximize else highspy.ObjSense.kMinimize)
    highs.changeObjectiveOffset(data.constant)
    highs.setOptionValue("mip_rel_gap", 0)
    if is_ours:
        objective = decompose(highs, linking=highs.getConstrs()[:2], tolerance=1e-9).objective
    else:
        highs.run()
        objective = highs.getObjectiveValue()
    held = highs.getSolution()
    return objective, [*highs.vals(x), *held.row_value], lambda: [held.dual_valid, *held.row_dual, *held.col_dual]


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", 6))))
@pytest.mark.parametrize("solved", [in_pulp, in_pyomo, in_linopy, in_highspy])
def test_values_duals_and_reduced_costs_are_those_of_the_packages_own_highs(solved, seed):
    data = drawn(seed)
    (objective, values, prices), (own_objective, own_values, own_prices) = solved(data, True), solved(data, False)
    assert objective == approx(own_objective)
    assert values == approx(own_values, abs=1e-5)
    if not any(data.integer):
        assert prices() == approx(own_prices(), abs=1e-6)
