"""Models, callbacks, and Saddle as a method of SciPy's minimize."""

from pathlib import Path

import numpy as np
import pytest
import saddle
import scipy.sparse as sp
from scipy import optimize

DISC = Path(__file__).resolve().parents[2] / "data/disc.nl"


def test_a_model_takes_numpy_functions_and_arrays():
    model = saddle.Model()
    p = model.variables((2, 2), lower=0, start=0.1, name="p")
    rows = model.constrain(p.sum(axis=1), lower=[0.25, 0.75], upper=[0.25, 0.75])
    model.maximize(-np.sum(p * np.log(p)) + np.int64(0) * p[0, 0] ** np.float64(2))
    result = saddle.solve(model)
    assert result.status == "optimal"
    assert result.x == pytest.approx([0.125, 0.125, 0.375, 0.375])
    assert result.y[rows] == pytest.approx(-1 - np.log([0.125, 0.375]), abs=1e-6)
    assert (2 * p[1, 0]).value(result.x) == pytest.approx(0.75)
    assert model.variable_names[2] == "p[1,0]"
    assert saddle.inspect(model, result).kkt == "holds"
    assert saddle.Solver(model).solve().objective == pytest.approx(result.objective)


def test_a_comparison_is_not_mistaken_for_a_truth_value():
    model = saddle.Model()
    x = model.variable()
    with pytest.raises(saddle.InputError, match="lower="):
        model.constrain(0 <= x <= 1)
    with pytest.raises(saddle.InputError, match="comparison"):
        model.constrain(x)
    assert saddle.if_else(x >= 1, x, 7).value([0.0]) == 7


def test_an_nl_file_gives_a_model():
    file = saddle.read_problem(DISC)
    assert file.format == "nl"
    assert saddle.solve(file.problem).objective == pytest.approx(4)
    assert len(saddle.explain(file.problem).binding) == 2


def disc(**changes):
    parts = {
        "variables": 2,
        "objective": lambda x: x[0] + x[1],
        "gradient": lambda x: [1, 1],
        "constraints": lambda x: [x @ x],
        "jacobian": lambda x: 2 * x,
        "hessian_pattern": (np.arange(2), np.arange(2)),
        "hessian": lambda x, sigma, y: [2 * y[0], 2 * y[0]],
        "u": [2],
    }
    return saddle.NonlinearProgram(**parts | changes)


def test_callbacks_are_solved_and_their_faults_reach_the_caller():
    result = saddle.solve(disc())
    assert result.x == pytest.approx([-1, -1])
    assert result.y == pytest.approx([0.5])
    with pytest.raises(ZeroDivisionError):
        saddle.solve(disc(objective=lambda x: 1 // 0))
    with pytest.raises(saddle.InputError, match="jacobian returned 3 numbers"):
        saddle.solve(disc(jacobian=lambda x: [1, 2, 3]))


@pytest.mark.parametrize(
    "derivatives",
    [
        {},
        {"jac": optimize.rosen_der},
        {"jac": optimize.rosen_der, "hess": optimize.rosen_hess},
        {"jac": optimize.rosen_der, "hessp": optimize.rosen_hess_prod},
    ],
)
def test_minimize_needs_no_derivative_but_uses_each(derivatives):
    found = optimize.minimize(optimize.rosen, [-1.2, 1], method=saddle.minimize, **derivatives)
    assert found.success
    assert found.x == pytest.approx([1, 1], abs=1e-4)
    assert (found.nhev > 0) == (len(derivatives) == 2)


@pytest.mark.parametrize(
    "circle",
    [
        {"type": "ineq", "fun": lambda x, r: r - x @ x, "args": (2,)},
        optimize.NonlinearConstraint(lambda x: -x @ x, -2, np.inf, jac=lambda x: -2 * x),
        # At the start these sparse derivatives show none of their entries.
        optimize.NonlinearConstraint(
            lambda x: -x @ x,
            -2,
            np.inf,
            jac=lambda x: sp.csr_matrix(-2 * x),
            hess=lambda x, v: -2 * v[0] * sp.identity(3),
        ),
    ],
)
def test_minimize_takes_scipys_constraints(circle):
    found = optimize.minimize(
        lambda x, c: (c @ x, c),
        np.zeros(3),
        args=(np.array([-3.0, -1, 1]),),
        jac=True,
        hess=lambda x, c: np.zeros((3, 3)),
        bounds=[(None, None), (None, 5), (0, None)],
        constraints=[optimize.LinearConstraint([[1, -1, 0]], 0, 0), circle],
        method=saddle.minimize,
        tol=1e-8,
    )
    assert found.success
    assert found.x == pytest.approx([1, 1, 0], abs=1e-6)
    assert np.hstack(found.v) == pytest.approx([1, -1, 0, 0, -1], abs=1e-5)


def test_minimize_reports_limits_and_heeds_its_callback():
    def stop(intermediate_result):
        if intermediate_result.nit == 2:
            raise StopIteration

    arguments = {"jac": optimize.rosen_der, "method": saddle.minimize}
    short = optimize.minimize(optimize.rosen, [-1.2, 1], options={"maxiter": 3}, **arguments)
    assert (short.success, short.status, short.nit) == (False, 1, 3)
    assert optimize.minimize(optimize.rosen, [-1.2, 1], callback=stop, **arguments).nit == 2
