"""Explanations, the inspector, and options by name."""

import typing

import cvxpy as cp
import numpy as np
import pytest
import saddle


def test_explain_names_the_conflict():
    lp = saddle.QuadraticProgram(
        q=[1, 2], A=[[1, 1]], l=[9], ub=[3, 4], row_names=["demand"], variable_names=["a", "b"]
    )
    explanation = saddle.explain(lp, threads=1)
    assert explanation.result.status == "infeasible"
    found = {(c.kind, c.name, c.side) for c in explanation.conflict}
    assert found == {
        ("row", "demand", "lower"),
        ("variable", "a", "upper"),
        ("variable", "b", "upper"),
    }
    moved = sum(abs(change.new_bound - change.constraint.bound) for change in explanation.repair)
    assert moved == pytest.approx(2, abs=1e-4)


def test_inspect_estimates_multipliers():
    qp = saddle.QuadraticProgram(P=np.diag([2.0, 6.0]), A=[[1, 1]], l=[4])
    found = saddle.inspect(qp, {"x": [3, 1]})
    assert (found.kind, found.kkt, found.licq) == ("strict_minimum", "holds", "holds")
    assert found.active[0].multiplier == pytest.approx(-6)
    assert saddle.inspect(qp, {"x": [2, 2]}).kind == "not_stationary"


def test_the_annotations_list_every_option():
    annotated = set()
    for name, hint in typing.get_type_hints(saddle.Options).items():
        inner = hint.__annotations__ if typing.is_typeddict(hint) else []
        annotated |= {f"{name}.{field}" for field in inner} or {name}
    labels = {"decomposition.variable_blocks", "decomposition.row_blocks"}
    objects = {"log", "on_iteration", "start", "start_basis"}
    assert annotated == {*saddle._core.option_names(), *labels, *objects}


def test_cvxpy_takes_options_in_the_constructor():
    x = cp.Variable(2)
    problem = cp.Problem(cp.Minimize(cp.norm(x - [3, 4])), [x <= 0])
    for method in ["admm", "interior-point"]:
        assert problem.solve(solver=saddle.cvxpy.Saddle(method=method)) == pytest.approx(5, 1e-3)
        assert problem.solver_stats.extra_stats.choices.method == method


def test_cvxpy_passes_on_why_a_solve_failed():
    x = cp.Variable(40)
    A = np.random.default_rng(0).normal(size=(60, 40))
    problem = cp.Problem(cp.Minimize(cp.norm(A @ x - 1)))
    with pytest.raises(cp.SolverError, match="out_of_memory.*memory limit"):
        problem.solve(solver=saddle.cvxpy.Saddle(memory_limit=100))
