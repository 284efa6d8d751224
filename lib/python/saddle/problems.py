"""Problems, as plain values. An omitted part is absent; all is validated when it is solved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray

from ._core import InputError

Array: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = "sp.spmatrix | sp.sparray | ArrayLike"
ConeKind: TypeAlias = Literal[
    "zero",
    "nonnegative",
    "second_order",
    "rotated_second_order",
    "exponential",
    "power",
    "semidefinite",
]


@dataclass(kw_only=True, eq=False)
class QuadraticProgram:
    """minimize ½xᵀPx + qᵀx + r subject to l ≤ Ax ≤ u, lb ≤ x ≤ ub."""

    P: "Matrix | None" = None
    q: ArrayLike | None = None
    r: float = 0.0
    A: "Matrix | None" = None
    l: ArrayLike | None = None
    u: ArrayLike | None = None
    lb: ArrayLike | None = None
    ub: ArrayLike | None = None
    sense: Literal["minimize", "maximize"] = "minimize"
    P_storage: Literal["full", "upper", "lower"] = "full"
    name: str = ""
    variable_names: Sequence[str] = ()
    row_names: Sequence[str] = ()


@dataclass(frozen=True)
class Cone:
    """One factor of the cone K. It takes the next `size` rows of Gx + h."""

    kind: ConeKind
    size: int
    exponent: float = 0.0

    @staticmethod
    def zero(size: int) -> "Cone":
        return Cone("zero", size)

    @staticmethod
    def nonnegative(size: int) -> "Cone":
        return Cone("nonnegative", size)

    @staticmethod
    def second_order(size: int) -> "Cone":
        """(t, s) with ‖s‖ ≤ t."""
        return Cone("second_order", size)

    @staticmethod
    def rotated_second_order(size: int) -> "Cone":
        """(t, u, s) with ‖s‖² ≤ 2tu and t, u ≥ 0."""
        return Cone("rotated_second_order", size)

    @staticmethod
    def exponential() -> "Cone":
        """(x, y, z) with y·exp(x/y) ≤ z."""
        return Cone("exponential", 3)

    @staticmethod
    def power(exponent: float) -> "Cone":
        """(x, y, z) with |z| ≤ xᵃy¹⁻ᵃ."""
        return Cone("power", 3, exponent)

    @staticmethod
    def semidefinite(order: int) -> "Cone":
        """Matrices with `order` rows and columns, as `pack_symmetric` lays them out."""
        return Cone("semidefinite", order * (order + 1) // 2)


@dataclass(eq=False)
class QuadraticConstraint:
    """½xᵀPx + qᵀx ≤ u, with P positive semidefinite."""

    P: "Matrix | None" = None
    q: ArrayLike | None = None
    u: float = 0.0
    name: str = ""
    variables: Sequence[int] = ()  # if not empty, P and q are of these alone


@dataclass(kw_only=True, eq=False)
class ConeProgram(QuadraticProgram):
    """A QuadraticProgram with, besides, Gx + h ∈ K and convex quadratic constraints."""

    G: "Matrix | None" = None
    h: ArrayLike | None = None
    cones: Sequence[Cone] = ()
    quadratic_constraints: Sequence[QuadraticConstraint] = ()


@dataclass(kw_only=True, eq=False)
class NonlinearProgram:
    """minimize f(x) subject to l ≤ c(x) ≤ u, lb ≤ x ≤ ub. The last rows of c are Ax.

    A derivative returns a value for each entry of its pattern, (rows, columns). With no pattern
    that is the whole matrix, or the Hessian's lower triangle, row after row. The Hessian is that of
    sigma·f + yᵀc. A missing derivative is approximated.
    """

    variables: int
    objective: Callable[[Array], float]
    gradient: Callable[[Array], ArrayLike] | None = None
    constraints: Callable[[Array], ArrayLike] | None = None
    jacobian_pattern: tuple[ArrayLike, ArrayLike] | None = None
    jacobian: Callable[[Array], ArrayLike] | None = None
    hessian_pattern: tuple[ArrayLike, ArrayLike] | None = None
    hessian: Callable[[Array, float, Array], ArrayLike] | None = None  # of x, sigma and y
    A: "Matrix | None" = None
    l: ArrayLike | None = None
    u: ArrayLike | None = None
    lb: ArrayLike | None = None
    ub: ArrayLike | None = None
    sense: Literal["minimize", "maximize"] = "minimize"


@dataclass(eq=False)
class Dataset:
    """A row of X and a label for each sample."""

    X: Matrix
    labels: ArrayLike | None = None
    feature_names: Sequence[str] = ()
    class_names: Sequence[str] = ()
    first_index: int = 1


def _as_csc(value: Matrix, name: str) -> sp.csc_matrix:
    """The matrix as the binding takes it: sorted, with no repeats. The caller's is not changed."""
    try:
        if np.ndim(value) != 2 or np.iscomplexobj(value):
            raise ValueError(f"it is {type(value).__name__} of shape {np.shape(value)}")
        matrix = sp.csc_matrix(value, dtype=np.float64, copy=True)
        matrix.check_format()
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a two-dimensional matrix of reals: {error}") from None
    if max(matrix.nnz, *matrix.shape) >= 2**31:
        raise InputError(f"{name} must have fewer than 2³¹ rows, columns and nonzeros")
    matrix.sum_duplicates()
    return matrix
