"""Vertices, their bases, and their ranges."""

import math
from pathlib import Path

import pytest
import saddle

# Maximize 3a + 2b with a + 2b <= 8, 0 <= a <= 2 and b >= 0.
LP = saddle.QuadraticProgram(
    q=[3, 2], A=[[1, 2]], u=[8], lb=[0, 0], ub=[2, math.inf], sense="maximize"
)
OPTIMAL = saddle.Basis(columns=["upper", "basic"], rows=["upper"])


def test_a_vertex_has_a_basis_that_starts_another_solve(tmp_path: Path) -> None:
    assert saddle.solve(LP).basis is None
    assert saddle.solve(LP, crossover=True).basis == OPTIMAL
    saddle.write_basis(tmp_path / "lp.bas", LP, OPTIMAL)
    again = saddle.solve(LP, start_basis=saddle.read_basis(tmp_path / "lp.bas", LP))
    assert (again.choices.method, again.iterations, list(again.x)) == ("simplex", 0, [2, 3])
    assert again.basis is not None
    assert (again.basis.columns, again.basis.rows) == (["upper", "basic"], ["upper"])


def test_a_basis_of_the_wrong_size_is_refused() -> None:
    with pytest.raises(saddle.InputError, match="1 columns and 0 rows"):
        saddle.solve(LP, start_basis=saddle.Basis(["basic"], []))


def test_explain_gives_the_ranges_of_a_vertex() -> None:
    explanation = saddle.explain(LP, method="simplex")
    assert [(r.lowest, r.highest) for r in explanation.cost_ranges] == [(1, math.inf), (0, 6)]
    assert [(r.lowest, r.highest) for r in explanation.bound_ranges] == [(2, math.inf)]
