"""Files go between Saddle and other programs, and keep their optimum."""

import json
import os
import re
import subprocess
from pathlib import Path

import highspy
import pulp
import pyomo.environ as pyo
import pytest

ROOT = Path(__file__).resolve().parents[2]
SADDLE = Path(os.environ.get("SADDLE_BUILD_DIR", ROOT / "build")) / "saddle"

# A range, a free row, a constant, and names that CPLEX's rules forbid. The optimum is 7 − 2·3.
AWKWARD = """NAME awkward
ROWS
 N cost
 G E1
 L free
COLUMNS
 kg/h cost 1 E1 1
 2nd cost -2 E1 -1
 2nd free 1
RHS
 rhs cost -7 E1 -3
 rhs free 1e30
RANGES
 range E1 5
BOUNDS
 UP bound kg/h 0
ENDATA
"""


def saddle_optimum(path):
    answer = path.with_suffix(".json")
    subprocess.run([SADDLE, "solve", path, "-q", "--solution", answer], check=True)
    return json.loads(answer.read_text())["objective"]


def highs_optimum(path, rewritten=None):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    if rewritten:
        highs.writeModel(str(rewritten))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def glpk_optimum(path, *more):
    report = path.with_suffix(".txt")
    subprocess.run(["glpsol", "--lp", path, "-o", report, *more], check=True, capture_output=True)
    assert "OPTIMAL" in report.read_text()
    return float(re.search(r"Objective:.* = (\S+)", report.read_text())[1])


def test_round_trips_through_highs_and_glpk(tmp_path):
    source, written = tmp_path / "awkward.mps", tmp_path / "written.lp"
    source.write_text(AWKWARD)
    subprocess.run([SADDLE, "convert", source, written], check=True)
    names = ["highs.lp", "highs.mps", "glpk.lp", "glpk.mps"]
    theirs = [tmp_path / name for name in names]
    for path in theirs[:2]:
        assert highs_optimum(written, path) == pytest.approx(1)
    assert glpk_optimum(written, "--wlp", theirs[2], "--wfreemps", theirs[3]) == pytest.approx(1)
    for path in [written, *theirs]:
        assert saddle_optimum(path) == pytest.approx(1)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_files_from_pulp(tmp_path, suffix):
    model = pulp.LpProblem("plan", pulp.LpMaximize)
    make = getattr(model, "add_variable", pulp.LpVariable)
    d, e = make("d", 0, 3), make("e-1", None, None)
    model += 2 * d + 3 * e
    model += d + e <= 4, "cap acity"
    model += e - d <= -1
    path = tmp_path / f"plan{suffix}"
    (model.writeLP if suffix == ".lp" else model.writeMPS)(str(path))
    assert saddle_optimum(path) == pytest.approx(9.5)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_files_from_pyomo(tmp_path, suffix):
    model = pyo.ConcreteModel()
    model.x = pyo.Var([-1, "a b"])
    x, y = model.x[-1], model.x["a b"]
    model.band = pyo.Constraint(expr=(2, x + y, 5))
    model.cost = pyo.Objective(expr=7 - x**2 - 3 * y**2 + x * y, sense=pyo.maximize)
    path = tmp_path / f"model{suffix}"
    model.write(str(path), io_options={"symbolic_solver_labels": True})
    assert saddle_optimum(path) == pytest.approx(7 - 2.2)
