"""The form that Clarabel and SCS take: minimize ½xᵀPx + qᵀx with b − Ax in a product of cones."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from problems import Answer, Cone, Conic, Problem, Quadratic, Vector, matrix_order

# The order that SCS demands, and what each of CBF's cones becomes.
ORDER = ["L=", "L+", "Q", "PSD", "EXP", "POW"]
BECOMES = {"L-": "L+", "QR": "Q"}


@dataclass
class StandardForm:
    P: sp.csc_matrix  # the upper triangle
    q: Vector
    A: sp.csc_matrix
    b: Vector
    cones: list[Cone]  # in ORDER
    to_multipliers: sp.csr_matrix  # from this form's, to the problem's y followed by its z
    rows: int  # the length of that y

    def answer(self, status: str, x: Vector, dual: Vector, iterations: int) -> Answer:
        y, z = np.split(self.to_multipliers @ np.asarray(dual), [self.rows])
        return Answer(status, np.asarray(x), y, z, iterations)


def standard_form(problem: Problem, lower_triangles: bool = False) -> StandardForm:
    assert isinstance(problem, Quadratic | Conic)
    m, n = problem.A.shape
    stacked = sp.vstack([problem.A, sp.identity(n)], format="csr")
    if isinstance(problem, Quadratic):
        T, b, cones = sides(np.r_[problem.l, problem.lb], np.r_[problem.u, problem.ub])
        P = sp.triu(problem.P, format="csc")
        return StandardForm(P, problem.q, sp.csc_matrix(T @ stacked), b, cones, T.T, m)
    T, cones = conic_rows(problem, lower_triangles)
    A, b = sp.csc_matrix(-T @ stacked), T @ np.r_[problem.b, np.zeros(n)]
    return StandardForm(sp.csc_matrix((n, n)), problem.c, A, b, cones, T.T, m)


def sides(lower: Vector, upper: Vector) -> tuple[sp.csr_matrix, Vector, list[Cone]]:
    """A row for each equality and for each finite side of an inequality."""
    equal = lower == upper
    above, below = ~equal & np.isfinite(upper), ~equal & np.isfinite(lower)
    pick = sp.identity(len(lower), format="csr")
    b = np.r_[upper[equal], upper[above], -lower[below]]
    cones = [Cone("L=", int(equal.sum())), Cone("L+", int(above.sum() + below.sum()))]
    return sp.vstack([pick[equal], pick[above], -pick[below]], format="csr"), b, cones


def conic_rows(p: Conic, lower_triangles: bool) -> tuple[sp.csr_matrix, list[Cone]]:
    """The orthogonal rows that take (Ax + b, x) to the standard cones."""
    blocks, start = [], 0
    for cone in p.cones + p.variable_cones:
        if cone.kind != "F":
            blocks.append((cone, start))
        start += cone.size
    blocks.sort(key=lambda block: ORDER.index(BECOMES.get(block[0].kind, block[0].kind)))

    sources: list[int] = []
    signs: list[float] = []
    rotated = []
    for cone, first in blocks:
        offsets = np.arange(cone.size)
        if cone.kind == "EXP":
            offsets = offsets[::-1]
        elif cone.kind == "PSD" and lower_triangles:
            rows, columns = np.triu_indices(matrix_order(cone.size))
            offsets = columns * (columns + 1) // 2 + rows
        elif cone.kind == "QR":
            rotated.append(len(sources))
        sources += (first + offsets).tolist()
        signs += [-1.0 if cone.kind == "L-" else 1.0] * cone.size
    size = len(sources)
    pick = sp.csr_matrix((signs, (np.arange(size), sources)), shape=(size, start))

    # (t, u) becomes (t + u, t − u)/√2.
    at = np.array(rotated, int)
    diagonal, beside = np.ones(size), np.full(len(at), np.sqrt(0.5))
    diagonal[at], diagonal[at + 1] = beside, -beside
    upper = sp.csr_matrix((beside, (at, at + 1)), shape=(size, size))
    cones = [cone._replace(kind=BECOMES.get(cone.kind, cone.kind)) for cone, _ in blocks]
    return sp.csr_matrix((sp.diags(diagonal) + upper + upper.T) @ pick), cones
