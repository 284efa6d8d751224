"""The problems and answers of a race, in terms that belong to no solver."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

Vector = np.ndarray


@dataclass
class Quadratic:
    """minimize ½xᵀPx + qᵀx + r subject to l ≤ Ax ≤ u, lb ≤ x ≤ ub. P holds both triangles."""

    P: sp.csc_matrix
    q: Vector
    r: float
    A: sp.csc_matrix
    l: Vector
    u: Vector
    lb: Vector
    ub: Vector
    sign: float = 1.0  # The file's objective is this times ours.


class Cone(NamedTuple):
    """CBF's F, L=, L+, L-, Q, QR, EXP and POW, in CBF's order of coordinates; and PSD.

    A PSD block is its upper triangle by columns, with the off-diagonals times √2.
    """

    kind: str
    size: int
    exponent: float = 0.0


@dataclass
class Conic:
    """minimize cᵀx + r subject to Ax + b in `cones` and x in `variable_cones`."""

    c: Vector
    r: float
    A: sp.csc_matrix
    b: Vector
    cones: list[Cone]
    variable_cones: list[Cone]
    sign: float = 1.0


@dataclass
class Nonlinear:
    """An AMPL .nl file, not compressed. Only the AMPL Solver Library looks inside."""

    content: bytes


Problem = Quadratic | Conic | Nonlinear


@dataclass
class Answer:
    """What a solver claims. A proof of infeasibility is in y, and an improving ray in x.

    Quadratic: Px + q + Aᵀy + z = 0. Conic: y and c − Aᵀy lie in the dual cones.
    """

    status: str
    x: Vector = field(default_factory=lambda: np.empty(0))
    y: Vector = field(default_factory=lambda: np.empty(0))
    z: Vector = field(default_factory=lambda: np.empty(0))
    iterations: int = 0
    seconds: float = 0.0


def matrix_order(packed_size: int) -> int:
    return int((8 * packed_size + 1) ** 0.5) // 2


def packed_entries(order: int) -> tuple[Vector, Vector, Vector]:
    """The row, the column and the weight of each entry of a packed matrix."""
    columns, rows = np.tril_indices(order)
    return rows, columns, np.where(rows == columns, 1.0, np.sqrt(2))


def pack(matrix: np.ndarray) -> Vector:
    rows, columns, weights = packed_entries(len(matrix))
    return matrix[rows, columns] * weights


def unpack(packed: Vector) -> np.ndarray:
    order = matrix_order(len(packed))
    rows, columns, weights = packed_entries(order)
    matrix = np.zeros((order, order))
    matrix[rows, columns] = matrix[columns, rows] = packed / weights
    return matrix
