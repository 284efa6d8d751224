"""Separable problems, block functions, SMPS files and structure."""

import inspect
import runpy
from pathlib import Path

import numpy as np
import pytest
import saddle
from saddle import functions

RANDOM = np.random.default_rng(5)
CENTERS = RANDOM.normal(size=(4, 6))
FARMER = Path(__file__).parents[2] / "data" / "farmer.cor"


def distance_to(center: np.ndarray) -> saddle.Function:
    return functions.translated(functions.squared_l2(), center)


def shrunk(v: np.ndarray, amount: float) -> np.ndarray:
    return np.asarray(np.sign(v) * np.maximum(np.abs(v) - amount, 0))


def test_a_split_problem_shrinks_and_a_solver_takes_a_new_c() -> None:
    problem = saddle.SplitProblem(f=distance_to(CENTERS[0]), g=functions.l1(0.5))
    solver = saddle.Solver(problem, tol=1e-8)
    assert solver.solve().x == pytest.approx(shrunk(CENTERS[0], 0.5), abs=1e-6)
    solver.update(c=CENTERS[1])
    assert solver.solve().z == pytest.approx(shrunk(CENTERS[0] - CENTERS[1], 0.5), abs=1e-6)


def test_a_consensus_of_python_operators_is_their_shrunken_mean() -> None:
    def own(center: np.ndarray) -> saddle.Function:
        return saddle.Function(
            lambda v, step: (v + step * center) / (1 + step),
            lambda x: float(np.sum((x - center) ** 2)) / 2,
        )

    assert saddle.check_prox(own(CENTERS[0]), 6).passed
    blocks = [saddle.ConsensusBlock(own(center)) for center in CENTERS]
    result = saddle.solve(saddle.ConsensusProblem(blocks, functions.l1(), 6), tol=1e-8, threads=2)
    assert result.status == "optimal"
    assert result.x == pytest.approx(shrunk(CENTERS.mean(axis=0), 1 / 4), abs=1e-6)


def test_an_exchange_shares_the_shortfall_equally() -> None:
    blocks = [saddle.SharingBlock(distance_to(center)) for center in CENTERS]
    result = saddle.solve(saddle.SharingProblem(blocks, functions.equal_to(np.zeros(6))), tol=1e-8)
    assert result.x == pytest.approx((CENTERS - CENTERS.mean(axis=0)).ravel(), abs=1e-6)


def test_every_builtin_function_is_bound_and_is_a_proximal_operator() -> None:
    vector, signs, matrix = CENTERS[0], np.sign(CENTERS[0]), CENTERS[:2]
    given = {
        **dict.fromkeys(["a", "point", "q", "center"], vector),
        **{"l1": 0.3, "l2": 2, "group_sizes": [2, 4], "rows": 2, "columns": 3, "labels": signs},
        **{"lower": None, "upper": vector, "A": matrix, "b": vector[:2], "P": matrix.T @ matrix},
        **{"f": functions.l2(), "weight": 2.0, "project": lambda v: np.maximum(v, 0)},
        "problem": saddle.QuadraticProgram(q=vector, lb=-np.ones(6), ub=np.ones(6)),
    }
    for name, make in inspect.getmembers(functions, inspect.isfunction):
        values = {**given, "b": 1.0} if name == "half_space" else given
        needed = inspect.signature(make).parameters
        function = make(**{key: values[key] for key in needed if key in values})
        assert saddle.check_prox(function, 6, trials=5, tolerance=1e-5).passed, name


def test_faults_in_python_operators_reach_the_caller() -> None:
    with pytest.raises(ZeroDivisionError):
        saddle.solve(saddle.SplitProblem(f=saddle.Function(lambda v, t: 1 / 0, sum), size=3))
    with pytest.raises(saddle.InputError, match="prox returned 2 numbers"):
        saddle.solve(saddle.SplitProblem(f=saddle.Function(lambda v, t: v[:2], sum), size=3))
    with pytest.raises(saddle.InputError, match="ConsensusBlock"):
        saddle.solve(saddle.ConsensusProblem([functions.l1()]))  # type: ignore[list-item]


def test_an_smps_problem_is_solved_by_its_scenarios(tmp_path: Path) -> None:
    file = saddle.read_problem(FARMER)
    assert isinstance(file.problem, saddle.QuadraticProgram)
    result = saddle.solve(file.problem, decompose=True, decomposition=file.decomposition)
    assert result.objective == pytest.approx(-108390)
    assert "3 blocks" in result.message
    assert saddle.read_problem(FARMER, scenarios=7, seed=2).stages.scenarios == 7

    structure = saddle.find_structure(file.problem, **file.decomposition)
    assert (structure.blocks, structure.linking_variables, structure.linking_rows) == (3, 3, 1)
    saddle.write_picture(tmp_path / "farmer.png", file.problem, structure)
    assert (tmp_path / "farmer.png").read_bytes().startswith(b"\x89PNG")
    (tmp_path / "farmer.dec").write_text("NBLOCKS 1\nBLOCK 1\nCORN_1\n")
    labels = saddle.read_decomposition(tmp_path / "farmer.dec", file.problem)
    assert list(labels["row_blocks"][:4]) == [-1, -1, 1, -1]


def test_the_example_runs() -> None:
    runpy.run_path(str(FARMER.parents[1] / "docs" / "examples" / "python_blocks.py"))
