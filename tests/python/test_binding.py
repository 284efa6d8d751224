"""What the binding adds to the library: conversions, errors, callbacks, threads and signals."""

import gc
import json
import runpy
import signal
import threading
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import saddle
import scipy.sparse as sp

ROOT = Path(__file__).parents[2]
EXAMPLES = sorted([*ROOT.glob("docs/examples/*.py"), *ROOT.glob("tests/release/*/examples/*.py")])

# minimize x² + xy + y² − 9y + 5 with 1 ≤ x + 2y ≤ 3 and x ≥ 0: the optimum is (0, 1.5).
QP = saddle.QuadraticProgram(
    P=sp.csc_array([[2, 1], [1, 2]]), q=[0, -9], r=5, A=[[1, 2]], l=[1], u=[3], lb=[0, -np.inf]
)


def endless() -> saddle.Solver:
    """ADMM cannot meet this tolerance, and so runs until it is stopped."""
    random = np.random.default_rng(1)
    A = sp.random(300, 500, density=0.05, random_state=1) + sp.eye(300, 500)
    b = A @ random.random(500)
    lp = saddle.QuadraticProgram(q=random.random(500), A=A, l=b, u=b, lb=np.zeros(500))
    return saddle.Solver(lp, method="admm", tol=1e-30, max_iterations=10**9, time_limit=30)


def test_an_unbounded_result_has_a_feasible_point():
    result = saddle.solve(saddle.QuadraticProgram(q=[-1, -2], A=[[1.0, -1.0]], l=[3]))
    assert result.status == "unbounded"
    assert result.feasible_x[0] - result.feasible_x[1] >= 3 - 1e-6


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_the_example_checks_its_own_answers(example: Path) -> None:
    runpy.run_path(str(example), run_name="__main__")


@pytest.mark.parametrize("method", ["automatic", "interior-point", "admm", "augmented-lagrangian"])
def test_a_qp_has_its_closed_form_and_signs(method: str) -> None:
    result = saddle.solve(QP, method=method, tol=1e-9)
    assert (result.status, result.objective) == ("optimal", pytest.approx(-6.25))
    np.testing.assert_allclose([*result.x, *result.y, *result.z], [0, 1.5, 3, -4.5, 0], atol=1e-6)


def test_any_kind_of_matrix_is_taken_and_left_unchanged() -> None:
    unsorted = sp.csc_matrix(([1, 1.5, 0.5, 2, 1], [1, 0, 0, 1, 0], [0, 3, 5]), shape=(2, 2))
    dense = unsorted.toarray()
    for P in (unsorted, unsorted.tocoo(), sp.csr_array(dense), dense.astype(np.float32)):
        assert saddle.solve(replace(QP, P=P)).objective == pytest.approx(-6.25)
    assert list(unsorted.indices) == [1, 0, 0, 1, 0]


def test_arrays_outlive_their_result() -> None:
    x = saddle.solve(QP).x
    gc.collect()
    saddle.solve(replace(QP, u=[2]))
    np.testing.assert_allclose(x, [0, 1.5], atol=1e-6)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"lb": [1, 2, 3]}, "lb"),
        ({"q": [[0, 1]]}, "q must be a one-dimensional"),
        ({"q": np.array([1j, 0])}, "q must be a one-dimensional array of reals"),
        ({"q": [np.nan, 0]}, "q"),
        ({"A": [1, 2]}, "A must be a two-dimensional"),
        ({"A": sp.csc_matrix(([1.0], [7], [0, 1, 1]), shape=(1, 2))}, "A must be"),
        ({"P": [[2, 1], [0, 2]]}, "P"),
        ({"r": "five"}, "r must be a number"),
        ({"sense": "max"}, "one of minimize, maximize"),
    ],
)
def test_a_malformed_problem_names_the_part(change: dict[str, Any], words: str) -> None:
    with pytest.raises(saddle.InputError, match=words):
        saddle.solve(replace(QP, **change))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"tolerance": 1}, "no 'tolerance'; it takes .*abs_tol"),
        ({"admm": {"rho": 1}}, "admm has no 'rho'; it takes initial_penalty"),
        ({"method": "simplex"}, "interior-point"),
        ({"threads": 1.5}, "threads must be an integer"),
        ({"log": True}, "log must be a function"),
    ],
)
def test_a_bad_option_says_what_is_possible(options: dict[str, Any], words: str) -> None:
    with pytest.raises(ValueError, match=words):
        saddle.solve(QP, **options)


@pytest.mark.parametrize("ordering", ["amd", "nested-dissection", "natural"])
@pytest.mark.parametrize("factorizer", ["supernodal", "scalar", "cholmod-simplicial"])
def test_named_choices_come_back_by_the_same_name(ordering: Any, factorizer: Any) -> None:
    factorization: Any = {"ordering": ordering, "factorizer": factorizer}
    chosen = saddle.solve(QP, presolve=False, factorization=factorization).choices.factorization
    assert (chosen.ordering, chosen.factorizer) == (ordering, factorizer)


def test_an_update_changes_the_answer_and_a_refused_one_does_not() -> None:
    solver = saddle.Solver(QP)
    solver.solve()
    solver.update(u=[2], r=0)
    with pytest.raises(saddle.InputError):
        solver.update(u=[4], q=[1, 2, 3])
    with pytest.raises(saddle.InputError):
        solver.set_options(tol=-1)
    assert solver.solve().objective == pytest.approx(-8)


def test_cones_and_quadratic_constraints() -> None:
    matrix = np.array([[2.0, 1, 0], [1, 2, 1], [0, 1, 2]])
    eigenvalue = saddle.ConeProgram(
        q=[1],
        G=saddle.pack_symmetric(np.eye(3))[:, None],
        h=-saddle.pack_symmetric(matrix),
        cones=[saddle.Cone.semidefinite(3)],
    )
    result = saddle.solve(eigenvalue)
    assert result.objective == pytest.approx(2 + np.sqrt(2))
    vector = np.array([1, np.sqrt(2), 1]) / 2
    np.testing.assert_allclose(saddle.unpack_symmetric(result.w), np.outer(vector, vector), 1e-3)

    disc = saddle.QuadraticConstraint(P=2 * np.eye(2), u=4)
    result = saddle.solve(saddle.ConeProgram(q=[3, 4], quadratic_constraints=[disc]))
    np.testing.assert_allclose([*result.x, *result.v], [-1.2, -1.6, 1.25], 1e-3)


def test_callbacks_see_the_solve_and_can_end_it() -> None:
    lines: list[str] = []
    seen: list[saddle.Iteration] = []

    def watch(iteration: saddle.Iteration) -> bool:
        seen.append(iteration)
        return len(seen) < 2

    result = saddle.solve(QP, presolve=False, log=lines.append, on_iteration=watch)
    assert result.status == "cancelled"
    assert lines
    assert seen[0].point.x.shape == (2,)
    assert not np.array_equal(seen[0].point.x, seen[1].point.x)


@pytest.mark.parametrize("hook", ["log", "on_iteration"])
def test_an_exception_in_a_callback_reaches_the_caller(hook: str) -> None:
    solver = saddle.Solver(QP)
    solver.set_options(**{hook: lambda _: solver.solve()})
    with pytest.raises(saddle.Error, match="busy"):
        solver.solve()
    solver.set_options(**{hook: None})
    assert solver.solve().status == "optimal"


def test_ctrl_c_ends_a_solve_and_leaves_the_solver_usable() -> None:
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    solver, began = endless(), time.monotonic()
    # The timer's thread can run only because the solve has released the GIL.
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        solver.solve()
    assert time.monotonic() - began < 29, "the time limit ended it"
    signal.signal(signal.SIGINT, previous)
    solver.set_options(method="interior-point", tol=None)
    assert solver.solve().status == "optimal"


@pytest.mark.parametrize("name", ["a.qps", "a.lp", "a.qps.gz"])
def test_a_problem_survives_a_file(name: str, tmp_path: Path) -> None:
    saddle.write_problem(tmp_path / name, replace(QP, variable_names=["left", "right"]))
    file = saddle.read_problem(tmp_path / name)
    assert sorted(file.problem.variable_names) == ["left", "right"]
    saddle.write_solution(tmp_path / "answer.json", file, saddle.solve(file.problem))
    assert json.loads((tmp_path / "answer.json").read_text())["objective"] == pytest.approx(-6.25)


def test_a_cone_program_survives_a_file(tmp_path: Path) -> None:
    problem = saddle.ConeProgram(
        q=[1], G=[[0], [0], [1]], h=[2, 1, 0], cones=[saddle.Cone.exponential()]
    )
    saddle.write_problem(tmp_path / "a.cbf", problem)
    file = saddle.read_problem(str(tmp_path / "a.cbf"))
    assert (file.format, saddle.solve(file.problem).objective) == ("cbf", pytest.approx(np.exp(2)))


def test_a_missing_file_is_named(tmp_path: Path) -> None:
    with pytest.raises(saddle.FileError, match="absent.mps"):
        saddle.read_problem(tmp_path / "absent.mps")


def test_ridge_regression_matches_a_dense_solve(tmp_path: Path) -> None:
    random = np.random.default_rng(2)
    X, y = random.normal(size=(40, 3)), random.normal(size=40)
    np.savetxt(tmp_path / "a.csv", np.c_[X, y], delimiter=",", header="a,b,c,y", comments="")
    data = saddle.read_dataset(tmp_path / "a.csv")
    result = saddle.fit(data, l2=0.3, intercept=False, tol=1e-12)
    weights = np.linalg.solve(X.T @ X / 40 + 0.3 * np.eye(3), X.T @ y / 40)
    saddle.write_model(tmp_path / "model.json", result)
    model = saddle.read_model(tmp_path / "model.json")
    assert model.feature_names == ["a", "b", "c"]
    np.testing.assert_allclose(model.predict(X), X @ weights, atol=1e-5)
