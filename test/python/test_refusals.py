import highspy
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest
from pyomo.core.base.block import BlockData, declare_custom_block
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements

from dantzig_wolfe import InputError, decompose
from models import PACKAGES, InLinopy, InPulp, InPyomo, plan


def in_pyomo(add, name="culprit"):
    model = InPyomo(plan()).model
    model.add_component(name, add(model.make["P0", "g0"], model.make["P0", "g1"], model))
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


def pulp_with_a_category(category):
    ours = InPulp(plan())
    ours.first.cat = category
    return ours.model


@declare_custom_block("Plant", new_ctype=True)
class PlantData(BlockData):
    """Pyomo's solvers do not look inside a block of a kind of its own."""


def suffix_of_sets(x, y, _):
    return pyo.Suffix(direction=pyo.Suffix.EXPORT, initialize=pyo.ComponentMap([(x, 1), (y, 1)]))


def with_a_field(model, make):
    make._data = make.data.assign(step=make.lower + 2)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: in_pyomo(lambda x, y, _: pyo.Constraint(expr=x * y <= 1)), 'constraint "culprit" is not linear'),
        (lambda: in_pyomo(lambda x, y, _: pyo.Constraint(expr=pyo.exp(x) <= y)), '"culprit" is not linear'),
        (lambda: in_pyomo(lambda x, y, m: pyo.SOSConstraint(var=m.make, sos=1)), '"culprit" is a special ordered set'),
        (lambda: in_pyomo(lambda x, y, _: pyo.Objective(expr=x)), '"profit", "culprit" are all active'),
        (lambda: in_pyomo(lambda x, y, _: pyo.Constraint(expr=float("nan") * x + y <= 1)), "culprit.*(NaN|nan)"),
        (lambda: in_pyomo(lambda x, y, _: Disjunction(expr=[[x <= 1], [y <= 1]])), "culprit.*disjunct.*gdp.bigm"),
        (lambda: in_pyomo(lambda *_: pyo.LogicalConstraint(expr=pyo.lnot(pyo.BooleanVar()))), '"culprit" is a logical'),
        (lambda: in_pyomo(lambda x, y, _: Complementarity(expr=complements(x >= 0, y >= 0))), '"culprit" is a compl'),
        (lambda: in_pyomo(lambda *_: Plant([1])), r'"culprit\[1\]" is a component of the kind Plant'),  # noqa: F821
        (lambda: in_pyomo(suffix_of_sets, "sosno"), '"sosno" is a special ordered set'),
        (lambda: in_pyomo(lambda x, y, _: pyo.Constraint(expr=(y, x, 9))), '"culprit" cannot be evaluated'),
        (
            lambda: in_pyomo(
                lambda x, y, _: pyo.Piecewise(y, x, pw_pts=[0, 2, 7], f_rule=[0, 5, 6], pw_constr_type="EQ")
            ),
            "culprit.* is a special ordered set",
        ),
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
        (
            lambda: in_linopy(
                lambda m, x: m.add_indicator_constraints(m.add_variables(binary=True), 1, x.sum() <= 1, name="if")
            ),
            '"if" is an indicator constraint',
        ),
        (lambda: in_linopy(with_a_field), '"make" is a family with the field "step"'),
        (lambda: in_highspy(lambda h: h.changeColIntegrality(0, highspy.HighsVarType.kSemiInteger)), "semi-integer"),
        (pulp_with_a_set, '"one" is a special ordered set'),
        (lambda: pulp_with_a_category("integer"), "make_P0_g0.* has the category 'integer'"),
        (lambda: pulp_with_a_category("Binary"), "has the category 'Binary'"),
        (dict, "Expected a PuLP, Pyomo, linopy or highspy model, a PyPSA network or a path, but got dict"),
    ],
)
def test_what_cannot_be_solved_is_refused_by_name(build, message):
    model = build()
    with pytest.raises(InputError, match=message):
        decompose(model)
