import highspy
import linopy
import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest
from pytest import approx

from dantzig_wolfe import InputError, decompose
from models import PACKAGES, InLinopy, InPulp, InPyomo, plan

each_package = pytest.mark.parametrize("build", PACKAGES.values(), ids=PACKAGES)


@each_package
def test_an_lp_has_the_packages_own_optimum_and_is_written_back(build):
    theirs, ours = build(plan()), build(plan())
    theirs.solve()
    result = decompose(ours.model, linking=[ours.linking], tolerance=1e-10)
    assert (result.status, result.solved_by, result.verify().ok) == ("optimal", "decomposition", True)
    assert (len(result.structure.blocks), len(result.structure.linking_rows)) == (6, 2)
    assert result.objective == approx(theirs.objective()) == ours.objective()
    assert ours.values() == approx(theirs.values(), abs=1e-6)
    assert result.value(ours.first) == result.value(ours.first_name) == ours.values()[0]
    # The packages do not agree on the sign when maximising. More timber earns more.
    assert 0 < result.dual(ours.timber) == ours.dual() == approx(abs(theirs.dual()))


@each_package
def test_a_mip_has_the_packages_own_optimum_with_detected_blocks(build):
    theirs, ours = build(plan(), integer=True), build(plan(), integer=True)
    theirs.solve()
    result = decompose(ours.model)
    assert (result.status, len(result.structure.blocks), result.verify().ok) == ("optimal", 6, True)
    assert result.objective == approx(theirs.objective()) == ours.objective()
    assert all(value == round(value) for value in ours.values())


@each_package
def test_a_model_that_its_package_has_solved_is_read_the_same(build):
    ours = build(plan())
    ours.solve()
    own = ours.objective()
    assert decompose(ours.model, linking=ours.timber).objective == approx(own) == ours.objective()
    ours.solve()
    assert ours.objective() == approx(own)


def test_pulp_gets_its_slacks_and_reduced_costs_and_loses_them_when_infeasible():
    theirs, ours = InPulp(plan()), InPulp(plan())
    theirs.solve()
    decompose(ours.model, tolerance=1e-10)
    assert [row.slack for row in ours.model.constraints()] == approx(
        [row.slack for row in theirs.model.constraints()], abs=1e-6
    )
    assert [abs(x.dj) for x in ours.make.values()] == approx([abs(x.dj) for x in theirs.make.values()], abs=1e-6)
    assert getattr(ours.model, "status", 1) == 1
    ours.model += ours.first >= 8, "order"
    result = decompose(ours.model)
    assert (result.status, list(result.farkas), ours.first.value()) == ("infeasible", ["order"], None)
    assert getattr(ours.model, "status", -1) == -1


def test_pulp_names_its_own_unnamed_rows_and_needs_no_objective():
    ours = InPulp(plan())
    assert decompose(ours.model).table("rows")["row"][0] == "_C1"
    bare = pulp.LpProblem("bare")
    bare += bare.add_variable("x", cat=pulp.LpBinary) >= 0.5
    assert decompose(bare).value("x") == 1


def test_pyomo_takes_fixed_variables_parameters_and_deactivated_rows_as_its_solvers_do():
    models = [InPyomo(plan()) for _ in range(2)]
    for m in (each.model for each in models):
        m.share = pyo.Param(initialize=2, mutable=True)
        m.extra = pyo.Block()
        m.extra.cap = pyo.Constraint(
            expr=(3, m.make["P1", "g0"] * m.make["P0", "g0"] + m.share * m.make["P2", "g1"], 9)
        )
        m.make["P0", "g0"].fix(1.5)
        m.hours["P3"].deactivate()
        m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    theirs, ours = models
    theirs.solve()
    result = decompose(ours.model, linking=[ours.model.stock, ours.model.extra.cap], tolerance=1e-10)
    assert result.structure.linking_rows == ["stock[timber]", "stock[steel]", "extra.cap"]
    assert result.objective == approx(theirs.objective()) == ours.objective()
    for key in [("P4", "g0"), ("P4", "g1"), ("P5", "g2")]:
        assert ours.model.rc[ours.model.make[key]] == approx(theirs.model.rc[theirs.model.make[key]], abs=1e-6)


def test_pyomos_names_are_kept_whatever_the_keys():
    m = pyo.ConcreteModel()
    m.part = pyo.Block(["a b"])
    m.part["a b"].x = pyo.Var([("1", 1), ("it's", 2.5), ("a,b", 2)], bounds=(0, 1))
    m.y = pyo.Var(bounds=(0, 1))
    m.cost = pyo.Objective(expr=sum(m.part["a b"].x.values()) + m.y)
    assert list(decompose(m).table("solution")["variable"]) == [x.name for x in [*m.part["a b"].x.values(), m.y]]


def test_linopy_keeps_its_masks_its_scaling_and_its_frozen_rows():
    def build():
        model = linopy.Model()
        time = pd.Index([2030, 2040, 2050], name="year")
        x = model.add_variables(0, 9, coords=[time], name="x", mask=pd.Series([True, False, True], time), scaling=10)
        y = model.add_variables(coords=[time], name="y", binary=True)
        model.add_constraints(x <= pd.Series([4, 5, 6], time), name="cap", scaling=0.1, freeze=True)
        model.add_constraints(x.sum() + y.sum() == 8.5, name="total")
        model.add_objective(-(x * pd.Series([1, 2, 3], time)).sum() - 2 * y.sum())
        return model

    theirs, ours = build(), build()
    theirs.solve("highs", io_api="direct", output_flag=False, solve_relaxation=True)
    result = decompose(ours, integers="relax")
    assert list(result.table("rows")["row"]) == ["cap[2030]", "cap[2050]", "total"]
    assert (ours.status, ours.termination_condition, ours.objective.value) == (
        "ok",
        "optimal",
        approx(theirs.objective.value),
    )
    np.testing.assert_allclose(ours.solution["x"], theirs.solution["x"], atol=1e-9)
    np.testing.assert_allclose(ours.constraints["cap"].dual.dropna("year"), [0, -1], atol=1e-9)


def test_an_infeasible_linopy_model_says_so_and_keeps_no_old_solution():
    ours = InLinopy(plan())
    decompose(ours.model)
    ours.model.add_constraints(ours.make.sum() >= 1e6)
    assert decompose(ours.model).status == ours.model.termination_condition == "infeasible"
    assert ours.model.status == "warning"


def test_highspy_names_what_has_no_name_as_it_would_in_a_file():
    model = highspy.Highs()
    model.silent()
    x, y = model.addVariable(ub=3, obj=-1), model.addVariable(ub=3, obj=-2)
    row = model.addConstr(x + y <= 4)
    result = decompose(model)
    assert (result.value("c0"), result.value(y), result.dual("r0"), model.constrDual(row)) == (1, 3, -1, -1)


def in_pyomo(add):
    model = InPyomo(plan()).model
    model.culprit = add(model.make["P0", "g0"], model.make["P0", "g1"], model)
    return model


def in_linopy(add):
    ours = InLinopy(plan())
    add(ours.model, ours.make)
    return ours.model


def in_highspy(change):
    model = PACKAGES["highspy"](plan()).model
    change(model)
    return model


def pulp_with_a_set():
    ours = InPulp(plan())
    members = dict(zip(ours.make.values(), (1, 2), strict=False))
    if hasattr(ours.model, "add_sos_group"):
        ours.model.add_sos_group(pulp._rustcore.SosKind.Sos1, "one", members)
    else:
        ours.model.sos1["one"] = members
    return ours.model


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: in_pyomo(lambda x, y, _: pyo.Constraint(expr=x * y <= 1)), 'constraint "culprit" is not linear'),
        (lambda: in_pyomo(lambda x, y, _: pyo.Constraint(expr=pyo.exp(x) <= y)), '"culprit" is not linear'),
        (lambda: in_pyomo(lambda x, y, m: pyo.SOSConstraint(var=m.make, sos=1)), '"culprit" is a special ordered set'),
        (lambda: in_pyomo(lambda x, y, _: pyo.Objective(expr=x)), '"profit", "culprit" are all active'),
        (lambda: in_pyomo(lambda x, y, _: pyo.Constraint(expr=float("nan") * x + y <= 1)), "culprit.*(NaN|nan)"),
        (pyo.AbstractModel, "is abstract"),
        (lambda: in_linopy(lambda m, x: m.add_objective((x * x).sum(), overwrite=True)), "objective is quadratic"),
        (
            lambda: in_linopy(
                lambda m, x: m.add_sos_constraints(
                    m.add_variables(0, 1, [pd.RangeIndex(2, name="k")], name="s"), 1, "k"
                )
            ),
            '"s" is a special ordered set',
        ),
        (
            lambda: in_linopy(lambda m, _: m.add_variables(1, 2, name="z", semi_continuous=True)),
            '"z" is semi-continuous',
        ),
        (
            lambda: in_highspy(lambda h: h.changeColIntegrality(0, highspy.HighsVarType.kSemiContinuous)),
            '"make_P0_g0" is semi',
        ),
        (lambda: in_highspy(lambda h: h.passHessian(24, 1, 1, [0] + [1] * 23, [0], [-2.0])), "objective is quadratic"),
        (pulp_with_a_set, "special ordered set"),
        (dict, "Expected a PuLP, Pyomo, linopy or highspy model, or a path, but got dict"),
    ],
)
def test_what_cannot_be_solved_is_refused_by_name(build, message):
    model = build()
    with pytest.raises(InputError, match=message):
        decompose(model)
