"""The built-in block functions. One that takes no vector or matrix suits any size of x."""

from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias

from numpy.typing import ArrayLike

from ._core import Function, builtin_function
from .problems import Array, Matrix, QuadraticProgram

LinearSolver: TypeAlias = Literal["automatic", "factorization", "conjugate-gradient"]


def l1(weight: ArrayLike = 1.0) -> Function:
    """Σ weightᵢ|xᵢ|, with one weight or one for each entry."""
    return builtin_function("l1", weight)


def l2(weight: float = 1.0) -> Function:
    """weight·‖x‖₂."""
    return builtin_function("l2", weight)


def squared_l2(weight: float = 1.0) -> Function:
    """(weight/2)·‖x‖₂²."""
    return builtin_function("squared_l2", weight)


def linf(weight: float = 1.0) -> Function:
    """weight·‖x‖∞."""
    return builtin_function("linf", weight)


def elastic_net(l1: ArrayLike, l2: ArrayLike) -> Function:
    """l1·‖x‖₁ + (l2/2)·‖x‖₂², with two numbers or two vectors."""
    return builtin_function("elastic_net", l1, l2)


def group_lasso(group_sizes: Sequence[int], weight: float = 1.0) -> Function:
    """weight·Σ ‖x_g‖₂ over consecutive groups of these sizes."""
    return builtin_function("group_lasso", group_sizes, weight)


def total_variation(weight: float = 1.0) -> Function:
    """weight·Σ |xᵢ₊₁ - xᵢ|."""
    return builtin_function("total_variation", weight)


def nuclear_norm(rows: int, columns: int, weight: float = 1.0) -> Function:
    """The weighted sum of the singular values of x, read column by column as a matrix."""
    return builtin_function("nuclear_norm", rows, columns, weight)


def huber(threshold: float = 1.0, weight: float = 1.0) -> Function:
    """weight·Σ h(xᵢ), where h(r) is r²/2 up to |r| = threshold, and linear beyond."""
    return builtin_function("huber", threshold, weight)


def hinge(labels: ArrayLike, weight: float = 1.0) -> Function:
    """weight·Σ max(0, 1 - labelsᵢxᵢ). Each label is +1 or -1."""
    return builtin_function("hinge", labels, weight)


def logistic(labels: ArrayLike, weight: float = 1.0) -> Function:
    """weight·Σ log(1 + exp(-labelsᵢxᵢ)). Each label is +1 or -1."""
    return builtin_function("logistic", labels, weight)


def negative_entropy(weight: float = 1.0) -> Function:
    """weight·Σ xᵢ log xᵢ on x ≥ 0."""
    return builtin_function("negative_entropy", weight)


def log_barrier(weight: float = 1.0) -> Function:
    """-weight·Σ log xᵢ on x > 0."""
    return builtin_function("log_barrier", weight)


def box(lower: ArrayLike | None, upper: ArrayLike | None) -> Function:
    """lower ≤ x ≤ upper, with two numbers or two vectors. None is no bound."""
    return builtin_function("box", lower, upper)


def equal_to(point: ArrayLike) -> Function:
    """x = point."""
    return builtin_function("equal_to", point)


def ball(radius: float = 1.0) -> Function:
    """‖x‖₂ ≤ radius."""
    return builtin_function("ball", radius)


def simplex(total: float = 1.0) -> Function:
    """x ≥ 0 and Σ xᵢ = total."""
    return builtin_function("simplex", total)


def half_space(a: ArrayLike, b: float) -> Function:
    """aᵀx ≤ b."""
    return builtin_function("half_space", a, b)


def affine_set(A: Matrix, b: ArrayLike) -> Function:
    """Ax = b."""
    return builtin_function("affine_set", A, b)


def indicator(project: Callable[[Array], ArrayLike]) -> Function:
    """A closed convex set of your own: `project` returns its nearest point."""
    return builtin_function("indicator", project)


def least_squares(
    A: Matrix, b: ArrayLike, weight: float = 1.0, solver: LinearSolver = "automatic"
) -> Function:
    """(weight/2)·‖Ax - b‖₂²."""
    return builtin_function("least_squares", A, b, weight, solver)


def quadratic(P: Matrix, q: ArrayLike, solver: LinearSolver = "automatic") -> Function:
    """½xᵀPx + qᵀx, for a full, positive semidefinite P."""
    return builtin_function("quadratic", P, q, solver)


def linear(q: ArrayLike) -> Function:
    """qᵀx."""
    return builtin_function("linear", q)


def quadratic_program(problem: QuadraticProgram, method: str = "automatic") -> Function:
    """The objective of a convex minimization where its constraints hold, and infinite elsewhere."""
    return builtin_function("quadratic_program", problem, method)


def conjugate(f: Function) -> Function:
    """f*(y) = sup yᵀx - f(x)."""
    return builtin_function("conjugate", f)


def scaled(f: Function, weight: float) -> Function:
    """weight·f(x), for a positive weight."""
    return builtin_function("scaled", f, weight)


def translated(f: Function, center: ArrayLike) -> Function:
    """f(x - center)."""
    return builtin_function("translated", f, center)


def plus_quadratic(f: Function, q: ArrayLike | None, curvature: float = 0.0) -> Function:
    """f(x) + qᵀx + (curvature/2)·‖x‖₂²."""
    return builtin_function("plus_quadratic", f, q, curvature)
