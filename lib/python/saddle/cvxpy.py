"""Saddle as a solver for CVXPY: `problem.solve(solver=saddle.cvxpy.Saddle())`."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp
from cvxpy import settings
from cvxpy.constraints import SOC, ExpCone, PowCone3D, SvecPSD
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values
from cvxpy.utilities.psd_utils import TriangleKind

from ._core import Result, Solver, __version__, solve
from .problems import Cone, ConeProgram, QuadraticProgram

__all__ = ["Saddle"]

# `inaccurate` promises only the best point seen; CVXPY's nearest status warns the user.
_STATUSES = {
    "optimal": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "inaccurate": settings.OPTIMAL_INACCURATE,
    "iteration_limit": settings.USER_LIMIT,
    "time_limit": settings.USER_LIMIT,
    "cancelled": settings.USER_LIMIT,
}
# A stalled solve that is further off than this is a failure, not an inaccurate optimum.
_LARGEST_INACCURACY = 1e-4


@dataclass
class _Kept:
    """What one solve of a CVXPY problem leaves for the next."""

    problem: QuadraticProgram
    options: dict[str, Any]
    result: Result
    solver: Solver | None


def _to_problem(data: dict[str, Any]) -> QuadraticProgram:
    """From Ax + s = b: the zero and nonnegative parts of s become rows, and the rest cones."""
    dims, A, b = data[ConicSolver.DIMS], sp.csr_matrix(data[settings.A]), data[settings.B]
    equalities, inequalities = data["n_eq"], data["n_ineq"]
    rows = equalities + inequalities
    parts = {"q": data[settings.C], "A": A[:rows], "u": b[:rows]}
    parts["l"] = np.concatenate([b[:equalities], np.full(inequalities, -np.inf)])
    parts |= {"lb": data[settings.LOWER_BOUNDS], "ub": data[settings.UPPER_BOUNDS]}
    if settings.P in data:
        parts["P"] = (data[settings.P] + data[settings.P].T) / 2
    cones = [
        *map(Cone.second_order, dims.soc),
        *map(Cone.semidefinite, dims.psd),
        *[Cone.exponential()] * dims.exp,
        *map(Cone.power, dims.p3d),
    ]
    if not cones:
        return QuadraticProgram(**parts)
    return ConeProgram(**parts, G=-A[rows:], h=b[rows:], cones=cones)


def _changes(old: QuadraticProgram, new: QuadraticProgram) -> dict[str, Any] | None:
    """The parts that differ, or None if no update can turn one problem into the other."""
    changes = {}
    if type(old) is not type(new):
        return None
    for name, after in vars(new).items():
        before = getattr(old, name)
        if isinstance(after, np.ndarray) or sp.issparse(after):
            if np.shape(before) != after.shape:
                return None
            if (before != after).sum():
                changes[name] = after
        elif type(before) is not type(after) or before != after:
            return None
    return changes


def _status(result: Result) -> str:
    error = np.max([result.residuals.primal, result.residuals.dual, result.residuals.gap])
    if result.status == "inaccurate" and not error <= _LARGEST_INACCURACY:
        return settings.SOLVER_ERROR
    return _STATUSES.get(result.status, settings.SOLVER_ERROR)


class Saddle(ConicSolver):
    """Takes Saddle's options, as does `Problem.solve`. `extra_stats` is Saddle's Result."""

    SUPPORTED_CONSTRAINTS: list[Any] = [
        *ConicSolver.SUPPORTED_CONSTRAINTS,
        SOC,
        ExpCone,
        PowCone3D,
        SvecPSD,
    ]
    BOUNDED_VARIABLES = True
    EXP_CONE_ORDER = [0, 1, 2]  # type: ignore[assignment]
    PSD_TRIANGLE_KIND = TriangleKind.UPPER  # type: ignore[assignment]
    PSD_SQRT2_SCALING = True  # type: ignore[assignment]

    options: dict[str, Any] = {}  # for a subclass that does not call this constructor

    def __init__(self, **options: Any) -> None:
        """CVXPY keeps the keyword `method` for itself, so that option can be given only here."""
        super().__init__()
        self.options = options

    # CVXPY keeps its compiled problem, and our Solver, only while the solver stays equal.
    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return False
        # A start holds arrays, which == does not compare.
        mine, theirs = self.options, other.options
        return mine is theirs or ("start" not in mine | theirs and mine == theirs)

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        return "SADDLE"

    def import_solver(self) -> None:
        """This module is part of the solver, so there is nothing more to import."""

    def supports_quad_obj(self) -> bool:
        return True

    def cite(self, data: Any) -> str:
        return (
            "@misc{saddle, author = {{The Saddle authors}}, "
            f"title = {{Saddle {__version__}: large sparse optimization}}}}"
        )

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The conic data, with the counts of linear rows that CVXPY's QP solvers give too."""
        data, inverse_data = super().apply(problem)
        data |= {"n_eq": data[self.DIMS].zero, "n_ineq": data[self.DIMS].nonneg}
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> Result:
        problem = _to_problem(data)
        options: dict[str, Any] = {"log": print if verbose else None}
        options |= self.options | solver_opts
        options.pop("use_quad_obj", None)
        kept = solver_cache.pop(self.name(), None) if warm_start and solver_cache else None
        changes = _changes(kept.problem, problem) if kept else None

        # Most problems are solved once, and gain from presolve. The second solve makes a Solver.
        if kept is None or changes is None:
            solver, result = None, solve(problem, **options)
        elif kept.solver and kept.options == options and "start" not in options:
            solver = kept.solver
            solver.update(**changes)
            result = solver.solve()
        else:
            start = options.pop("start", kept.result if kept.result.status == "optimal" else None)
            solver = Solver(problem, **options)
            result = solver.solve(start)
        if solver_cache is not None:
            solver_cache[self.name()] = _Kept(problem, options, result, solver)
        return result

    def invert(self, solution: Result, inverse_data: Any) -> Solution:
        status = _status(solution)
        explanation = f"Saddle ended with the status {solution.status}. {solution.message}"
        if status == settings.SOLVER_ERROR:
            raise SolverError(explanation)
        if status in settings.INACCURATE:
            warnings.warn(explanation, stacklevel=2)
        statistics = {
            settings.SOLVE_TIME: solution.seconds,
            settings.NUM_ITERS: solution.iterations,
            settings.EXTRA_STATS: solution,
        }
        duals = {}
        if status != settings.UNBOUNDED:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            multipliers = np.concatenate([solution.y, solution.w])
            duals = get_dual_values(multipliers, extract_dual_value, constraints)
        if status not in settings.SOLUTION_PRESENT:
            return failure_solution(status, statistics, duals)
        value = solution.objective + inverse_data[settings.OFFSET]
        primal = {inverse_data[self.VAR_ID]: solution.x.copy()}
        return Solution(status, value, primal, duals, statistics)
