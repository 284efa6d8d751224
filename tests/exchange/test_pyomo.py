"""Pyomo calls Saddle through the AMPL protocol."""

import os
from pathlib import Path

import pyomo.environ as pyo
import pytest
from pyomo.opt import TerminationCondition

ROOT = Path(__file__).resolve().parents[2]
SADDLE = Path(os.environ.get("SADDLE_BUILD_DIR", ROOT / "build")) / "saddle"


def solved(model, interface="asl", **options):
    solver = pyo.SolverFactory(interface, executable=str(SADDLE))
    solver.options.update(options | ({"solver": str(SADDLE)} if interface == "asl" else {}))
    results = solver.solve(model, load_solutions=False)
    if pyo.check_optimal_termination(results):
        model.solutions.load_from(results)
    return results.solver.termination_condition


def disc(sign):
    """The optimum of 3x + y + z is 5, at (1, 1, 1). Each bound has a price of 1."""
    m = pyo.ConcreteModel()
    m.x, m.y, m.z = pyo.Var(initialize=0.5), pyo.Var(), pyo.Var(bounds=(None, 1))
    m.squares = pyo.Expression(expr=m.x**2 + m.y**2)
    m.line = pyo.Constraint(expr=m.x - m.y == 0)
    m.disc = pyo.Constraint(expr=m.squares <= 2)
    m.slack = pyo.Constraint(expr=pyo.exp(m.squares) <= 100)
    sense = pyo.maximize if sign > 0 else pyo.minimize
    m.goal = pyo.Objective(expr=sign * (3 * m.x + m.y + m.z), sense=sense)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.ipopt_zU_out = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


@pytest.mark.parametrize("interface", ["asl", "ipopt"])
@pytest.mark.parametrize("sign", [1, -1])
def test_values_and_duals_match_the_closed_form(sign, interface):
    m = disc(sign)
    assert solved(m, interface, tol=1e-9) == TerminationCondition.optimal
    assert [m.x.value, m.y.value, m.z.value] == pytest.approx([1, 1, 1])
    prices = [m.dual[m.line], m.dual[m.disc], m.ipopt_zU_out[m.z], m.dual[m.slack]]
    assert prices == pytest.approx([sign, sign, sign, 0], abs=1e-6)


def test_each_ending_is_reported_as_such():
    m = disc(1)
    assert solved(m, max_iter=1) == TerminationCondition.maxIterations
    m.far = pyo.Constraint(expr=m.x + m.y >= 3)
    assert solved(m) == TerminationCondition.infeasible
    m.disc.deactivate()
    m.slack.deactivate()
    assert solved(m) == TerminationCondition.unbounded
