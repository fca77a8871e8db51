import highspy
import linopy
import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest
from pyomo.dae import ContinuousSet, DerivativeVar
from pyomo.gdp import Disjunction
from pyomo.network import Arc, Port
from pytest import approx

from dantzig_wolfe import InputError, decompose
from models import PACKAGES, InHighspy, InLinopy, InPulp, InPyomo, plan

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


def test_highspy_blends_linear_objectives_and_relaxes_as_its_options_say():
    def build(blend, weights):
        model = InHighspy(plan(), integer=True).model
        model.setOptionValue("solve_relaxation", True)
        model.setOptionValue("blend_multi_objectives", blend)
        for k, weight in enumerate(weights):
            goal = highspy.HighsLinearObjective()
            goal.weight, goal.offset, goal.priority = weight, 3, k
            goal.coefficients = np.random.default_rng(k).uniform(1, 9, 24)
            model.addLinearObjective(goal)
        return model

    for case in [(True, [-2, 0.5]), (False, [-2])]:
        theirs, ours = build(*case), build(*case)
        theirs.run()
        costs = list(ours.getLp().col_cost_)
        assert decompose(ours, tolerance=1e-10).objective == approx(theirs.getObjectiveValue())
        assert ours.allVariableDuals() == approx(theirs.allVariableDuals(), abs=1e-6)
        assert ours.allConstrDuals() == approx(theirs.allConstrDuals(), abs=1e-6)
        assert (list(ours.getLp().col_cost_), ours.getOptions().presolve) == (costs, "choose")
    with pytest.raises(InputError, match="2 linear objectives in order of priority"):
        decompose(build(False, [1, 1]))


def test_an_infinite_cost_in_highspy_forbids_its_variable():
    ours = InHighspy(plan())
    ours.model.changeColCost(1, -highspy.kHighsInf)
    objective = decompose(ours.model).objective
    assert ours.values()[1] == 0
    ours.solve()
    assert objective == approx(ours.model.getObjectiveValue())


@pytest.mark.parametrize("freeze", [False, True])
def test_a_linopy_row_of_zeros_that_cannot_hold_makes_the_model_infeasible(freeze):
    ours = InLinopy(plan())
    ours.model.add_constraints(0 * ours.make.sum() >= 1, name="order", freeze=freeze)
    assert list(decompose(ours.model).farkas) == ["order"]


def test_names_that_repeat_are_numbered_and_link_together():
    model = highspy.Highs()
    model.silent()
    x = [model.addVariable(ub=j + 1, obj=-1, name=name) for j, name in enumerate([None, "c0", "x", "x", "x_2"])]
    rows = [model.addConstr(each + x[0] <= 9, name="cap") for each in x[1:4]]
    result = decompose(model, linking="cap")
    assert list(result.table("solution")["variable"]) == ["c0_unnamed", "c0", "x", "x_3", "x_2"]
    assert result.structure.linking_rows == ["cap", "cap_2", "cap_3"]
    assert [result.value(each) for each in x] == [1, 2, 3, 4, 5]
    assert decompose(model, linking=rows[0]).structure.linking_rows == ["cap"]


def test_a_linopy_slice_stands_for_its_own_members():
    ours = InLinopy(plan())
    hours, make = ours.model.constraints["hours"], ours.make
    result = decompose(ours.model, linking=[hours.loc[["P1", "P4"]], hours.isel(plant=0), "stock"])
    assert result.structure.linking_rows[:-2] == ["hours[P0]", "hours[P1]", "hours[P4]"]
    assert result.value(make.loc["P2", "g1"]) == result.value(make.at["P2", "g1"]) == result.value("make[P2,g1]")
    with pytest.raises(InputError, match="Expected one variable, but got 4"):
        result.value(make.sel(plant="P0"))
    shared = decompose(ours.model, linking="stock", linking_variables=make.sel(plant="P0", product=["g0"]))
    assert set(shared.structure.linking_variables) <= {"make[P0,g0]"}
    other = InLinopy(plan()).model.constraints["hours"]
    assert len(decompose(ours.model, linking=other).structure.linking_rows) == 6
    with pytest.raises(InputError, match='slice of "hours" is of another model'):
        decompose(ours.model, linking=other.isel(plant=[0]))


def test_linopy_takes_repeated_coordinates_missing_coefficients_and_soft_rows():
    def build():
        model, hours = linopy.Model(), pd.Index([1, 2, 2, 3], name="hour")
        run = model.add_variables(0, pd.Series([1, 2, 3, 4], hours), name="run")
        model.add_objective(run.sum(), sense="max")
        model.add_constraints(run <= 2.5, name="most")
        fuel = model.add_constraints(run.sum() <= 3, name="fuel")
        fuel.coeffs.values[-1] = np.nan
        model.add_constraints(run.sum() <= 5, name="wear", penalty=0.25)
        return model

    theirs, ours = build(), build()
    theirs.solve("highs", io_api="direct", output_flag=False)
    assert decompose(ours).objective == approx(theirs.objective.value)
    np.testing.assert_allclose(ours.constraints["most"].dual, theirs.constraints["most"].dual, atol=1e-9)
    assert ours.variables["run"].solution.sum() == approx(5.5)


def test_a_pyomo_reference_or_slice_stands_for_its_active_members():
    m = InPyomo(plan()).model
    m.some = pyo.Reference({k: m.hours[k] for k in ("P1", "P2", "P3")})
    m.hours["P2"].deactivate()
    for given in (m.some, "some", [m.some["P1"], m.hours["P3"]]):
        assert decompose(m, linking=given).structure.linking_rows == ["hours[P1]", "hours[P3]"]
    assert decompose(m, linking=m.stock[:]).structure.linking_rows == ["stock[timber]", "stock[steel]"]


def test_pyomo_gives_a_value_to_each_variable_of_an_expression_and_to_no_other():
    m = InPyomo(plan()).model
    m.z = pyo.Var(range(5), bounds=(1, 3))
    m.off = pyo.Param(initialize=0, mutable=True)
    m.cancels = pyo.Constraint(expr=m.z[0] - m.z[0] + m.off * m.z[1] + m.z[2] * m.z[3] - m.z[3] * m.z[2] <= 1)
    assert decompose(m).status == "optimal"
    assert (pyo.value(m.cancels.body), m.z[4].value) == (0, None)
    assert all(1 <= m.z[j].value <= 3 for j in range(4))


def test_pyomo_takes_what_its_transformations_leave():
    def build():
        m = pyo.ConcreteModel()
        m.made, m.sold, m.cost = pyo.Var(bounds=(0, 4)), pyo.Var(bounds=(0, 10)), pyo.Var()
        m.outlet, m.inlet = Port(initialize={"flow": m.made}), Port(initialize={"flow": m.sold})
        m.pipe = Arc(source=m.outlet, destination=m.inlet)
        m.curve = pyo.Piecewise(m.cost, m.made, pw_pts=[0, 2, 4], f_rule=[0, 5, 6], pw_constr_type="EQ", pw_repn="CC")
        m.time = ContinuousSet(bounds=(0, 1))
        m.level = pyo.Var(m.time, bounds=(0, 2.5))
        m.rate = DerivativeVar(m.level)
        m.fills = pyo.Constraint(m.time, rule=lambda m, t: m.rate[t] <= m.sold)
        m.profit = pyo.Objective(expr=3 * m.sold - m.cost + m.level[1] - m.level[0], sense=pyo.maximize)
        pyo.TransformationFactory("dae.finite_difference").apply_to(m)
        m.either = Disjunction(expr=[[m.sold <= 1], [m.sold == 3]])
        for name in ("network.expand_arcs", "gdp.bigm"):
            pyo.TransformationFactory(name).apply_to(m)
        return m

    theirs, ours = build(), build()
    pyo.SolverFactory("appsi_highs").solve(theirs)
    assert decompose(ours).objective == approx(pyo.value(theirs.profit)) == pyo.value(ours.profit)
