"""The race's readers and check, against problems with closed-form answers."""

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import check
import formats
import heat
import libraries
import nonlinear
import numpy as np
import pytest
import race
import saddle_entrants
import solvers
import summary
import table_race
from problems import Answer
from task import BUILD, Task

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

# maximize x + 2y with x + y ≤ 4, x ≤ 3, y ≤ 1.5 and x, y ≥ 0.
MPS = """NAME;OBJSENSE; MAX;ROWS; N cost; L cap;COLUMNS; x cost 1 cap 1; y cost 2 cap 1;RHS
 rhs cap 4;BOUNDS; UP bound x 3; UP bound y 1.5;ENDATA
""".replace(";", "\n")

# maximize x + 2y with x² + y² ≤ 10 and y ≤ 1: the optimum is (3, 1).
NL = """g3 1 1 0;2 1 1 0 0;1 0;0 0;2 0 0;0 0 0 1;0 0 0 0 0;2 2;0 0;0 0 0 0 0
C0;o0;o5;v0;n2;o5;v1;n2;O0 1;n0;r;1 10;b;3;1 1;k1;1;J0 2;0 0;1 0;G0 2;0 1;1 2
""".replace(";", "\n")
NL_OPTIMUM = Answer("optimal", np.array([3.0, 1]), np.array([1 / 6]), np.array([0, 5 / 3]))

STUCK = solvers.Entrant(lambda task: heat.signal.pause, {"lp", "qp"})

FILES = {"a.qps": (QPS, -6.25), "a.cbf": (CBF, 25.5 + np.exp(2)), "a.dat-s": (SDPA, 2 + 2**0.5)}
FILES |= {"a.mps": (MPS, 5.5), "a.nl": (NL, 5)}


def skip_without(package: str) -> None:
    if not find_spec(package):
        pytest.skip(f"{package} is not installed")


def task_for(name: str, folder: Path) -> Task:
    path = folder / name
    path.write_text(FILES[name][0])
    return Task(formats.read(path), path, folder, 1e-7, 20, 1, BUILD / "saddle", [])


@pytest.mark.parametrize(
    ("solver", "name"),
    [(solver, "a.qps") for solver in ("program", "piqp", "hipo", "osqp", "clarabel", "scs")]
    + [(solver, "a.cbf") for solver in ("program", "clarabel", "scs")]
    + [(solver, "a.dat-s") for solver in ("program", "clarabel", "scs", "csdp", "sdpa")]
    + [(solver, "a.mps") for solver in ("ipx", "simplex", "pdlp")]
    + [(solver, "a.nl") for solver in ("program", "ipopt")],
)
def test_every_solver_reaches_the_closed_form(solver: str, name: str, tmp_path: Path) -> None:
    if solver in ("pdlp", "ipopt"):
        skip_without(solvers.ENTRANTS[solver].package)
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
    answer = libraries.enter_clarabel(task)()
    for step in 1e-3 * np.eye(len(answer.x)):
        assert check.fault(task.problem, replace(answer, x=answer.x - step), 1e-6) == "rows"


def test_a_disguised_problem_keeps_its_optimum_through_a_file(tmp_path: Path) -> None:
    task = task_for("a.qps", tmp_path)
    formats.write_mps(task.path, race.disguise(task.problem, seed=3))
    problem = formats.read(task.path)
    answer = libraries.enter_piqp(replace(task, problem=problem, tol=1e-9))()
    assert check.objective(problem, answer.x) == pytest.approx(-6.25)
    assert not np.allclose(sorted(answer.x), OPTIMUM.x)


def test_a_peer_is_ended_at_the_limit(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(solvers.ENTRANTS, "stuck", STUCK)
    task = replace(task_for("a.qps", tmp_path), time_limit=0.05)
    assert heat.run_heat("stuck", task, 1e-6, {}).verdict == "timeout"


def test_a_problem_that_one_side_misses_is_left_out_of_the_ratio() -> None:
    ratio, both = summary.speed_ratio({"a": 0.03, "b": 0.08, "c": 1}, {"a": 0.15, "b": 0.24})
    assert (ratio, both) == (pytest.approx(0.19 / 0.05), 2)


@pytest.mark.parametrize("name", ["a.qps", "a.mps", "a.cbf", "a.dat-s"])
def test_the_library_reaches_the_closed_form(name: str, tmp_path: Path) -> None:
    skip_without("saddle")
    known = {"objective": str(FILES[name][1]), "tolerance": "1e-6"}
    outcome = heat.run_heat("saddle", task_for(name, tmp_path), 1e-6, known)
    assert outcome.verdict == "solved", outcome


def test_the_library_takes_the_flags_of_the_program() -> None:
    skip_without("saddle")
    flags = ["--method", "admm", "--no-presolve", "--kkt-form=full", "--admm-relaxation", "1.5"]
    assert saddle_entrants.keywords_of(flags) == {
        "method": "admm",
        "presolve": False,
        "factorization": {"form": "full"},
        "admm": {"relaxation": 1.5},
    }
    with pytest.raises(ValueError, match="--relax"):
        saddle_entrants.keywords_of(["--relax"])


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({}, None),
        ({"x": np.array([3.001, 1])}, "rows"),
        ({"x": np.array([2.9, 1.001])}, "bounds"),
        ({"y": np.array([0.167])}, "stationarity"),
        (
            {"x": np.array([2.0, 1]), "y": np.array([0.25]), "z": np.array([0, 1.5])},
            "complementarity",
        ),
    ],
)
def test_a_false_local_optimum_names_its_fault(
    change: dict, fault: str | None, tmp_path: Path
) -> None:
    problem = task_for("a.nl", tmp_path).problem
    assert nonlinear.fault(problem, replace(NL_OPTIMUM, **change), 1e-6, tmp_path) == fault


def test_a_stuck_method_of_highs_is_stopped_and_the_fastest_counts(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setitem(solvers.ENTRANTS, "ipx", STUCK)
    path = task_for("a.mps", tmp_path).path
    words = [str(path), "--solvers=highs,ipx,simplex,program", "--patience=8", "--threads=1"]
    options = race.argument_parser().parse_args(words)
    race.complete(options)
    outcomes = dict(race.race(path, tmp_path, options))
    assert outcomes["ipx"].verdict == "stopped"
    assert outcomes["ipx"].limit < options.time_limit
    assert outcomes["highs"].verdict == "solved"
    assert outcomes["highs"].seconds <= outcomes["simplex"].seconds


def test_the_summary_gives_checked_claims_given_claims_and_misses_apart() -> None:
    columns = ["problem", "solver", "verdict", "seconds", "claimed_seconds"]
    table = ["a saddle solved 0.99 0.99", "a piqp solved 3.99 0.49"]
    table += ["b saddle solved 0.99 0.99", "b piqp timeout 15.99 nan"]
    common = {"set": "s", "set_size": "5", "limit": "15.99"}
    text = summary.summarize([dict(zip(columns, row.split())) | common for row in table])
    assert "a subset, 2 of 5" in text
    assert "4.03 on 1, slower on 0 0.49 on 1, slower on 1 8.07 on 2" in " ".join(text.split())


def test_the_table_has_a_row_for_each_peer_and_names_a_subset() -> None:
    columns = ["problem", "solver", "verdict", "seconds", "claimed_seconds"]
    table = ["a saddle solved 0.99 0.99", "a osqp solved 3.99 0.49", "a scs rejected 9 2.99"]
    table += ["b saddle timeout 7 nan", "b osqp solved 5 5", "b scs timeout 7 nan"]
    rows = [dict(zip(columns, row.split())) | {"set": "s", "set_size": "5"} for row in table]
    assert list(table_race.table_rows(table_race.Race("r", "s", "osqp,scs", 7), rows)) == [
        ["r", "a subset, 2 of 5", "7", "1", "osqp", "2", "4.03 on 1", "0.49 on 1"],
        ["", "", "", "", "scs", "0", "nan on 0", "3.02 on 1"],
    ]
