"""Saddle as a method of scipy.optimize.minimize."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeResult
from scipy.sparse.linalg import LinearOperator

from ._core import InputError, Iteration, Result, solve
from .problems import NonlinearProgram

Array = NDArray[np.float64]

# SciPy's codes differ from one method to the next; only 0 has a common meaning.
STATUS_CODES = {"optimal": 0, "iteration_limit": 1, "infeasible": 2, "locally_infeasible": 2}
OTHER_STATUS = 3


class PatternGrewError(Exception):
    """A sparse derivative has shown an entry that it did not have before."""


class Entries:
    """The entries that a matrix-valued function has shown so far, in row-major order."""

    def __init__(self, columns: int) -> None:
        self.columns = columns
        self.keys = np.zeros(1, dtype=np.int64)  # an empty pattern would stand for a dense one

    def pattern(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        return self.keys // self.columns, self.keys % self.columns

    def keys_of(self, matrix: sp.coo_matrix) -> NDArray[np.int64]:
        return np.asarray(matrix.row, dtype=np.int64) * self.columns + np.asarray(matrix.col)

    def include(self, matrix: sp.coo_matrix) -> None:
        self.keys = np.union1d(self.keys, self.keys_of(matrix))

    def values(self, matrix: sp.coo_matrix) -> Array:
        keys = self.keys_of(matrix)
        places = np.searchsorted(self.keys, keys).clip(max=len(self.keys) - 1)
        if np.any(self.keys[places] != keys):
            self.include(matrix)
            raise PatternGrewError
        return np.bincount(places, matrix.data, len(self.keys)).astype(np.float64)


def as_sparse(matrix: Any, columns: int) -> sp.coo_matrix:
    """A dense matrix keeps its zeros, since they may not stay zero."""
    if isinstance(matrix, LinearOperator):
        matrix = matrix @ np.eye(columns)
    if sp.issparse(matrix):
        return sp.coo_matrix(matrix)
    dense = np.asarray(matrix, dtype=np.float64).reshape(-1, columns)
    return sp.coo_matrix((dense.ravel(), np.indices(dense.shape).reshape(2, -1)), dense.shape)


@dataclass
class Rows:
    """One of the caller's constraints, and its place among the problem's rows."""

    given: Any
    lower: Array
    upper: Array
    first: int = 0

    def part_of(self, y: Array) -> Array:
        return y[self.first : self.first + len(self.lower)]


def rows_of(given: Any, x: Array) -> Rows:
    if isinstance(given, dict):
        kind, args, jac = str(given.get("type")).lower(), given.get("args", ()), given.get("jac")
        if kind not in ("eq", "ineq") or "fun" not in given:
            raise InputError("a constraint's dict needs a 'fun', and the 'type' 'eq' or 'ineq'")
        fun = given["fun"]
        given = NonlinearConstraint(
            lambda x: fun(x, *args),
            0.0,
            0.0 if kind == "eq" else np.inf,
            jac=(lambda x: jac(x, *args)) if callable(jac) else "2-point",
        )
    if not isinstance(given, LinearConstraint | NonlinearConstraint):
        raise InputError(f"{given!r} is no LinearConstraint, NonlinearConstraint or dict")
    size = given.A.shape[0] if isinstance(given, LinearConstraint) else np.size(given.fun(x))
    return Rows(given, np.full(size, given.lb, float), np.full(size, given.ub, float))


def limits_of(bounds: Any, size: int) -> tuple[Array, Array]:
    if bounds is None:
        bounds = Bounds()
    if not isinstance(bounds, Bounds):
        bounds = Bounds(
            [-np.inf if low is None else low for low, _ in bounds],
            [np.inf if high is None else high for _, high in bounds],
        )
    return np.full(size, bounds.lb, float), np.full(size, bounds.ub, float)


class Translation:
    """SciPy's description of a problem as a NonlinearProgram, with counts of the calls."""

    def __init__(self, x0: Array, bounds: Any, constraints: Any, **objective: Any) -> None:
        self.objective, self.size = objective, len(x0)
        self.calls = dict.fromkeys(("fun", "jac", "hess"), 0)
        self.lb, self.ub = limits_of(bounds, self.size)
        x = x0.clip(self.lb, self.ub)
        listed = constraints if isinstance(constraints, Sequence) else [constraints]
        self.rows = [rows_of(given, x) for given in listed if given is not None]
        self.linear = [rows for rows in self.rows if isinstance(rows.given, LinearConstraint)]
        self.nonlinear = [rows for rows in self.rows if isinstance(rows.given, NonlinearConstraint)]
        count = 0
        for rows in self.nonlinear + self.linear:
            rows.first, count = count, count + len(rows.lower)

        self.jacobian_entries = self.hessian_entries = None
        if self.nonlinear and all(callable(rows.given.jac) for rows in self.nonlinear):
            self.jacobian_entries = Entries(self.size)
            self.jacobian_entries.include(self.jacobian(x))
        if all(map(callable, [objective["hess"], *(rows.given.hess for rows in self.nonlinear)])):
            self.hessian_entries = Entries(self.size)
            self.hessian_entries.include(self.hessian(x, 1, np.linspace(1, 2, count)))

    def call(self, name: str, x: Array) -> Any:
        self.calls[name] += 1
        return self.objective[name](x, *self.objective["args"])

    def jacobian(self, x: Array) -> sp.coo_matrix:
        parts = [as_sparse(rows.given.jac(x), self.size) for rows in self.nonlinear]
        return sp.coo_matrix(sp.vstack(parts))

    def hessian(self, x: Array, sigma: float, y: Array) -> sp.coo_matrix:
        """The lower triangle. Its terms are not added up, which would drop zeros."""
        parts = [as_sparse(self.call("hess", x), self.size) * sigma]
        parts += [as_sparse(r.given.hess(x, r.part_of(y)), self.size) for r in self.nonlinear]
        data, row, col = (np.hstack([getattr(p, a) for p in parts]) for a in ("data", "row", "col"))
        return sp.tril(sp.coo_matrix((data, (row, col)), (self.size, self.size)))

    def program(self) -> NonlinearProgram:
        ordered = self.nonlinear + self.linear
        program = NonlinearProgram(
            variables=self.size,
            objective=lambda x: np.asarray(self.call("fun", x), dtype=np.float64).item(),
            l=np.hstack([[], *(rows.lower for rows in ordered)]),
            u=np.hstack([[], *(rows.upper for rows in ordered)]),
            lb=self.lb,
            ub=self.ub,
        )
        if callable(self.objective["jac"]):
            program.gradient = lambda x: np.ravel(self.call("jac", x))
        if self.linear:
            program.A = sp.vstack([sp.csr_matrix(rows.given.A) for rows in self.linear])
        if self.nonlinear:
            program.constraints = lambda x: np.hstack([r.given.fun(x) for r in self.nonlinear])
        if first := self.jacobian_entries:
            program.jacobian_pattern = first.pattern()
            program.jacobian = lambda x: first.values(self.jacobian(x))
        if second := self.hessian_entries:
            program.hessian_pattern = second.pattern()
            program.hessian = lambda x, sigma, y: second.values(self.hessian(x, sigma, y))
        return program

    def report(self, result: Result) -> OptimizeResult:
        report = OptimizeResult(
            x=result.x.copy(),
            fun=result.objective,
            success=result.status == "optimal",
            status=STATUS_CODES.get(result.status, OTHER_STATUS),
            message=f"{result.status}: {result.message}",
            nit=result.iterations,
            nfev=self.calls["fun"],
            njev=self.calls["jac"],
            nhev=self.calls["hess"],
            v=[*(rows.part_of(result.y).copy() for rows in self.rows), result.z.copy()],
            saddle=result,
        )
        if callable(self.objective["jac"]) and np.isfinite(result.objective):
            report.jac = np.ravel(self.call("jac", report.x))
        return report


def observer(callback: Callable[..., object]) -> Callable[[Iteration], bool]:
    """SciPy's two forms of a callback, which may end the solve by StopIteration."""
    wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}

    def observe(now: Iteration) -> bool:
        x = now.point.x.copy()
        try:
            if wants_result:
                callback(intermediate_result=OptimizeResult(x=x, fun=now.objective, nit=now.number))
            else:
                callback(x)
        except StopIteration:
            return False
        return True

    return observe


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: tuple[Any, ...] = (),
    jac: Any = None,
    hess: Any = None,
    hessp: Callable[..., ArrayLike] | None = None,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., object] | None = None,
    maxiter: int | None = None,
    disp: bool = False,
    **options: Any,
) -> OptimizeResult:
    """For scipy.optimize.minimize(..., method=saddle.minimize). Other options are Saddle's.

    `v` has the multipliers of each constraint and then of the bounds, signed as in trust-constr.
    """
    start = np.ravel(np.asarray(x0, dtype=np.float64))
    if jac is True:
        both = fun
        fun, jac = (lambda x, *a: both(x, *a)[0]), (lambda x, *a: both(x, *a)[1])
    if hessp is not None and not callable(hess):

        def hess(x: Array, *a: Any) -> Array:
            return np.array([hessp(x, column, *a) for column in np.eye(len(x))])

    translation = Translation(start, bounds, constraints, fun=fun, jac=jac, hess=hess, args=args)
    options = {"max_iterations": maxiter, "log": print if disp else None, **options}
    if callback is not None:
        options["on_iteration"] = observer(callback)
    while True:
        try:
            return translation.report(solve(translation.program(), start={"x": start}, **options))
        except PatternGrewError:
            continue
