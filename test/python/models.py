"""One production plan in each of the four packages, with each package's own way to solve and to read it."""

import random
from types import SimpleNamespace

import highspy
import linopy
import pandas as pd
import pulp
import pyomo.environ as pyo

CONSTANT = 12.5


def plan(plants=6, products=4, materials=("timber", "steel"), seed=1):
    draw = random.Random(seed).uniform
    keys = [(f"P{k}", f"g{j}") for k in range(plants) for j in range(products)]
    return SimpleNamespace(
        keys=keys,
        plants=list(dict.fromkeys(plant for plant, _ in keys)),
        products=list(dict.fromkeys(product for _, product in keys)),
        profit={key: round(draw(5, 20), 2) for key in keys},
        hours={key: round(draw(1, 3), 2) for key in keys},
        use={material: {key: round(draw(0.5, 4), 2) for key in keys} for material in materials},
        stock=4.3 * len(keys),
        time=6.1 * products,
    )


class InPulp:
    linking = "stock"

    def __init__(self, data, integer=False):
        model = self.model = pulp.LpProblem("plan", pulp.LpMaximize)
        kind = pulp.LpInteger if integer else pulp.LpContinuous
        make = self.make = {key: model.add_variable("make_{}_{}".format(*key), 0, 7, kind) for key in data.keys}
        model += pulp.lpSum(data.profit[key] * x for key, x in make.items()) + CONSTANT
        for plant in data.plants:
            model += pulp.lpSum(data.hours[plant, p] * make[plant, p] for p in data.products) <= data.time
        for material, use in data.use.items():
            model += pulp.lpSum(use[key] * x for key, x in make.items()) <= data.stock, f"stock_{material}"
        self.timber, self.first, self.first_name = (
            model.get_constraint_by_name("stock_timber"),
            make["P0", "g0"],
            "make_P0_g0",
        )

    def solve(self):
        self.model.solve(pulp.HiGHS(msg=False, gapRel=0))

    def objective(self):
        return pulp.value(self.model.objective)

    def values(self):
        return [x.value() for x in self.make.values()]

    def dual(self):
        return self.timber.pi


class InPyomo:
    linking = "stock"

    def __init__(self, data, integer=False):
        m = self.model = pyo.ConcreteModel("plan")
        domain = pyo.NonNegativeIntegers if integer else pyo.NonNegativeReals
        m.make = pyo.Var(data.plants, data.products, domain=domain, bounds=(None, 7))
        m.profit = pyo.Objective(expr=sum(data.profit[k] * m.make[k] for k in data.keys) + CONSTANT, sense=pyo.maximize)
        m.hours = pyo.Constraint(
            data.plants,
            rule=lambda m, k: sum(data.hours[k, p] * m.make[k, p] for p in data.products) + 1 <= data.time + 1,
        )
        m.stock = pyo.Constraint(
            list(data.use), rule=lambda m, i: sum(data.use[i][k] * m.make[k] for k in data.keys) <= data.stock
        )
        if not integer:
            m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        self.timber, self.first, self.first_name = m.stock["timber"], m.make["P0", "g0"], "make[P0,g0]"

    def solve(self):
        pyo.SolverFactory("appsi_highs").solve(self.model, options={"mip_rel_gap": 0})

    def objective(self):
        return pyo.value(self.model.profit)

    def values(self):
        return [x.value for x in self.model.make.values()]

    def dual(self):
        return self.model.dual[self.timber]


class InLinopy:
    linking = "stock"

    def __init__(self, data, integer=False):
        model = self.model = linopy.Model()
        coords = [pd.Index(data.plants, name="plant"), pd.Index(data.products, name="product")]
        make = self.make = model.add_variables(0, 7, coords=coords, name="make", integer=integer)

        def table(numbers):
            return pd.Series(numbers).rename_axis(["plant", "product"]).to_xarray().loc[data.plants, data.products]

        # linopy has no constant in an objective.
        one = model.add_variables(1, 1, name="one")
        model.add_objective((table(data.profit) * make).sum() + CONSTANT * one, sense="max")
        model.add_constraints((table(data.hours) * make).sum("product") <= data.time, name="hours")
        for material, use in data.use.items():
            model.add_constraints((table(use) * make).sum() <= data.stock, name=f"stock_{material}")
        self.timber, self.first, self.first_name = model.constraints["stock_timber"], "make[P0,g0]", "make[P0,g0]"

    def solve(self):
        self.model.solve("highs", io_api="direct", output_flag=False, mip_rel_gap=0)

    def objective(self):
        return self.model.objective.value

    def values(self):
        return self.model.solution["make"].values.ravel().tolist()

    def dual(self):
        return self.model.constraints["stock_timber"].dual.item()


class InHighspy:
    linking = "stock"

    def __init__(self, data, integer=False):
        model = self.model = highspy.Highs()
        model.silent()
        kind = highspy.HighsVarType.kInteger if integer else highspy.HighsVarType.kContinuous
        make = self.make = {
            key: model.addVariable(0, 7, data.profit[key], kind, "make_{}_{}".format(*key)) for key in data.keys
        }
        model.changeObjectiveSense(highspy.ObjSense.kMaximize)
        model.changeObjectiveOffset(CONSTANT)
        for plant in data.plants:
            model.addConstr(model.qsum(data.hours[plant, p] * make[plant, p] for p in data.products) <= data.time)
        rows = [
            model.addConstr(model.qsum(use[key] * x for key, x in make.items()) <= data.stock, f"stock_{material}")
            for material, use in data.use.items()
        ]
        self.timber, self.first, self.first_name, self.data = rows[0], make["P0", "g0"], "make_P0_g0", data

    def solve(self):
        self.model.setOptionValue("mip_rel_gap", 0)
        self.model.run()

    def objective(self):
        return CONSTANT + sum(self.data.profit[key] * self.model.val(x) for key, x in self.make.items())

    def values(self):
        return [self.model.val(x) for x in self.make.values()]

    def dual(self):
        return self.model.constrDual(self.timber)


PACKAGES = {"pulp": InPulp, "pyomo": InPyomo, "linopy": InLinopy, "highspy": InHighspy}
