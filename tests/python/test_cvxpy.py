"""The standard solver tests that CVXPY ships, and what Saddle's solver adds to them."""

from collections.abc import Callable

import cvxpy as cp
import numpy as np
import pytest
import saddle
from cvxpy.tests import solver_test_helpers as helpers

# test_lp_7 imports another solver; its problem has a test of its own below.
STANDARD = [
    pytest.param(getattr(group, name), id=f"{title}.{name}")
    for title, group in vars(helpers).items()
    if title.startswith("StandardTest")
    for name in vars(group)
    if name.startswith("test_") and not name.startswith("test_mi_") and name != "test_lp_7"
]


def test_the_standard_cases_were_found() -> None:
    assert len(STANDARD) >= 30


@pytest.mark.parametrize("case", STANDARD)
def test_standard_case(case: Callable[..., object]) -> None:
    case(solver=saddle.cvxpy.Saddle())


def test_the_ill_posed_standard_lp() -> None:
    case = helpers.lp_7()
    case.solve(saddle.cvxpy.Saddle())
    case.verify_objective(places=4)


def test_a_change_of_parameter_is_an_update_and_a_warm_start() -> None:
    target, x = cp.Parameter(30), cp.Variable(30)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x - target)), [x >= -0.5, x <= 0.25])
    results = []
    for shift in (0, 1e-3, 2e-3, 3e-3):
        target.value = np.sin(np.arange(30)) + shift
        problem.solve(solver=saddle.cvxpy.Saddle(presolve=False))
        np.testing.assert_allclose(x.value, np.clip(target.value, -0.5, 0.25), atol=1e-4)
        results.append(problem.solver_stats.extra_stats)
    assert results[-1].statistics.analyses == 0
    assert results[-1].iterations < results[0].iterations


def test_a_problem_recovers_from_an_infeasible_parameter() -> None:
    radius, x = cp.Parameter(), cp.Variable(2)
    problem = cp.Problem(cp.Minimize(x[0]), [cp.norm(x) <= radius, x[1] == 3])
    for value, optimum in [(5, -4), (2, np.inf), (3.25, -1.25), (1, np.inf), (5, -4)]:
        radius.value = value
        assert problem.solve(solver=saddle.cvxpy.Saddle()) == pytest.approx(optimum, abs=1e-5)


def test_options_reach_saddle(capsys: pytest.CaptureFixture[str]) -> None:
    x = cp.Variable(3)
    problem = cp.Problem(cp.Maximize(cp.sum(cp.entr(x))), [cp.sum(x) == 1])
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=saddle.cvxpy.Saddle(), max_iterations=1)
    assert problem.status == cp.USER_LIMIT
    assert capsys.readouterr().out == ""
    assert problem.solve(solver=saddle.cvxpy.Saddle(), tol=1e-9) == pytest.approx(np.log(3), 1e-8)
    with pytest.raises(saddle.InputError, match="max_iters"):
        problem.solve(solver=saddle.cvxpy.Saddle(), max_iters=1)
