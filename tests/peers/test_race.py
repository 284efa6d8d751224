"""The race's readers and check, against problems with closed-form answers."""

from dataclasses import replace
from pathlib import Path

import check
import formats
import heat
import numpy as np
import pytest
import race
import solvers
import summary
from problems import Answer

# minimize x² + xy + y² − 9y + 5 with 1 ≤ x + 2y ≤ 3 and x ≥ 0: the optimum is (0, 1.5).
QPS = """NAME
ROWS
 N cost
 L cap
COLUMNS
 x cap 1
 y cost -9 cap 2
RHS
 rhs cap 3 cost -5
RANGES
 range cap 2
BOUNDS
 FR bound y
QUADOBJ
 x x 2
 x y 1
 y y 2
ENDATA
"""
OPTIMUM = Answer("optimal", np.array([0, 1.5]), np.array([3.0]), np.array([-4.5, 0]))

# minimize t + u + v + w with t ≥ ‖(3, 4)‖, 2·u·1 ≥ 3², v ≥ exp(2) and w^¼·16^¾ ≥ 16.
CBF = """VER;3;OBJSENSE;MIN;POWCONES;1 2;2;1;3;VAR;4 1;F 4;CON;12 4;Q 3;QR 3;EXP 3;@0:POW 3
OBJACOORD;4;0 1;1 1;2 1;3 1;ACOORD;4;0 0 1;3 1 1;6 2 1;9 3 1
BCOORD;8;1 3;2 4;4 1;5 3;7 1;8 2;10 16;11 16
""".replace(";", "\n")

# The largest eigenvalue of [2 1 0; 1 2 1; 0 1 2].
SDPA = "1\n1\n3\n1\n0 1 1 2 1\n0 1 2 3 1\n" + "".join(
    f"0 1 {i} {i} 2\n1 1 {i} {i} 1\n" for i in (1, 2, 3)
)

FILES = {"a.qps": (QPS, -6.25), "a.cbf": (CBF, 25.5 + np.exp(2)), "a.dat-s": (SDPA, 2 + 2**0.5)}


def task_for(name: str, folder: Path) -> solvers.Task:
    path = folder / name
    path.write_text(FILES[name][0])
    return solvers.Task(formats.read(path), path, folder, 1e-7, 20, 1, race.BUILD / "saddle", [])


@pytest.mark.parametrize(
    ("solver", "name"),
    [(solver, "a.qps") for solver in ("saddle", "piqp", "hipo", "osqp", "clarabel", "scs")]
    + [(solver, "a.cbf") for solver in ("saddle", "clarabel", "scs")]
    + [(solver, "a.dat-s") for solver in ("saddle", "clarabel", "scs", "csdp")],
)
def test_every_solver_reaches_the_closed_form(solver: str, name: str, tmp_path: Path) -> None:
    known = {"status": "optimal", "objective": str(FILES[name][1]), "tolerance": "1e-6"}
    outcome = heat.run_heat(solver, task_for(name, tmp_path), 1e-6, known)
    assert outcome.verdict == "solved", outcome


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({}, None),
        ({"x": np.array([0, 1.5001])}, "rows"),
        ({"x": np.array([-1e-4, 1.5])}, "bounds"),
        ({"x": np.array([0, np.nan])}, "no x"),
        ({"y": np.array([3.001])}, "stationarity"),
        ({"x": np.array([0, 1.0]), "y": np.array([3.5])}, "gap"),
        ({"status": "infeasible"}, "proof"),
        ({"status": "unbounded"}, "descent"),
    ],
)
def test_a_false_claim_names_its_fault(change: dict, fault: str | None) -> None:
    assert check.fault(formats.read_mps(QPS), replace(OPTIMUM, **change), 1e-6) == fault


@pytest.mark.parametrize("name", ["a.cbf", "a.dat-s"])
def test_a_step_out_of_any_cone_is_caught(name: str, tmp_path: Path) -> None:
    task = task_for(name, tmp_path)
    answer = solvers.enter_clarabel(task)()
    for step in 1e-3 * np.eye(len(answer.x)):
        assert check.fault(task.problem, replace(answer, x=answer.x - step), 1e-6) == "rows"


def test_a_disguised_problem_keeps_its_optimum_through_a_file(tmp_path: Path) -> None:
    task = task_for("a.qps", tmp_path)
    formats.write_mps(task.path, race.disguise(task.problem, seed=3))
    problem = formats.read(task.path)
    answer = solvers.enter_piqp(replace(task, problem=problem, tol=1e-9))()
    assert check.objective(problem, answer.x) == pytest.approx(-6.25)
    assert not np.allclose(sorted(answer.x), OPTIMUM.x)


def test_a_peer_is_ended_at_the_limit(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(solvers.ENTRANTS, "stuck", (lambda task: heat.signal.pause, set()))
    task = replace(task_for("a.qps", tmp_path), time_limit=0.05)
    assert heat.run_heat("stuck", task, 1e-6, {}).verdict == "timeout"


def test_a_problem_that_one_side_misses_is_left_out_of_the_ratio() -> None:
    ratio, both = summary.speed_ratio({"a": 0.03, "b": 0.08, "c": 1}, {"a": 0.15, "b": 0.24})
    assert (ratio, both) == (pytest.approx(0.19 / 0.05), 2)
