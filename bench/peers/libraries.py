"""The peers that are libraries.

Each is imported where it is used: a race needs only its own, and OR-Tools carries a HiGHS that
cannot share a process with highspy's.
"""

from typing import Any

import numpy as np
import scipy.sparse as sp
from problems import Answer, Quadratic, matrix_order
from standard_form import standard_form
from task import Solve, Task, timed

# First-order solvers stop at the time limit, not at a count.
MANY_ITERATIONS = 10**9


def enter_piqp(task: Task) -> Solve:
    import piqp

    p = task.problem
    assert isinstance(p, Quadratic)
    equal = p.l == p.u
    rest = ~equal & (np.isfinite(p.l) | np.isfinite(p.u))
    rows = p.A.tocsr()
    data = (sp.triu(p.P, format="csc"), p.q, rows[equal].tocsc(), p.l[equal])
    inequalities = (rows[rest].tocsc(), p.l[rest], p.u[rest], p.lb, p.ub)
    statuses = {
        "PIQP_SOLVED": "optimal",
        "PIQP_PRIMAL_INFEASIBLE": "infeasible",
        "PIQP_DUAL_INFEASIBLE": "unbounded",
    }

    def run() -> Any:
        solver = piqp.SparseSolver()
        for name in ("eps_abs", "eps_rel", "eps_duality_gap_abs", "eps_duality_gap_rel"):
            setattr(solver.settings, name, task.tol)
        solver.setup(*data, *inequalities)
        solver.solve()
        return solver

    def answer(solver: Any) -> Answer:
        result, y = solver.result, np.zeros(len(equal))
        y[equal], y[rest] = result.y, result.z_u - result.z_l
        name = result.info.status.name
        z = result.z_bu - result.z_bl
        return Answer(statuses.get(name, name), np.array(result.x), y, z, result.info.iter)

    return timed(run, answer)


def highs_model(p: Quadratic) -> Any:
    import highspy

    model = highspy.HighsModel()
    lp, matrix = model.lp_, model.lp_.a_matrix_
    lp.num_row_, lp.num_col_ = p.A.shape
    lp.col_cost_, lp.offset_ = p.q, p.r
    lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_ = p.lb, p.ub, p.l, p.u
    matrix.start_, matrix.index_, matrix.value_ = p.A.indptr, p.A.indices, p.A.data
    if p.P.nnz:
        P, hessian = sp.tril(p.P, format="csc"), model.hessian_
        hessian.dim_ = len(p.q)
        hessian.start_, hessian.index_, hessian.value_ = P.indptr, P.indices, P.data
    return model


def enter_highs(method: str, task: Task) -> Solve:
    import highspy

    assert isinstance(task.problem, Quadratic)
    model = highs_model(task.problem)
    options: dict[str, Any] = {"output_flag": False, "solver": method, "run_crossover": "off"}
    options |= {"threads": task.threads, "time_limit": float(task.time_limit)}
    for name in ("primal_feasibility", "dual_feasibility", "ipm_optimality"):
        options[f"{name}_tolerance"] = max(task.tol, 1e-12 if name == "ipm_optimality" else 1e-10)
    # Without crossover HiGHS may call a good point "unknown", so the check decides.
    statuses = {"kOptimal": "optimal", "kUnknown": "optimal", "kInfeasible": "infeasible"}
    statuses["kUnbounded"] = "unbounded"

    def run() -> Any:
        highs = highspy.Highs()
        for name, value in options.items():
            if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
                raise RuntimeError(f"HiGHS refuses {name} = {value}")
        highs.passModel(model)
        highs.run()
        return highs

    def answer(highs: Any) -> Answer:
        name, point = highs.getModelStatus().name, highs.getSolution()
        y, z = -np.array(point.row_dual), -np.array(point.col_dual)
        info = highs.getInfo()
        iterations = max(info.ipm_iteration_count, info.simplex_iteration_count)
        if name == "kInfeasible" and method == "simplex":
            y = -np.array(highs.getDualRay()[2])
        return Answer(statuses.get(name, name), np.array(point.col_value), y, z, iterations)

    return timed(run, answer)


def enter_osqp(task: Task) -> Solve:
    import osqp

    p = task.problem
    assert isinstance(p, Quadratic)
    m, n = p.A.shape
    bounded = np.isfinite(p.lb) | np.isfinite(p.ub)
    A = sp.vstack([p.A, sp.identity(n, format="csr")[bounded]], format="csc")
    l, u = np.r_[p.l, p.lb[bounded]], np.r_[p.u, p.ub[bounded]]
    P = sp.triu(p.P, format="csc")
    settings = {"eps_abs": task.tol, "eps_rel": task.tol, "time_limit": task.time_limit}
    statuses = {"solved": "optimal", "primal infeasible": "infeasible"}
    statuses["dual infeasible"] = "unbounded"

    def run() -> Any:
        solver = osqp.OSQP()
        solver.setup(P, p.q, A, l, u, verbose=False, max_iter=MANY_ITERATIONS, **settings)
        return solver.solve(raise_error=False)

    def answer(result: Any) -> Answer:
        status = statuses.get(result.info.status, result.info.status)
        x = result.dual_inf_cert if status == "unbounded" else result.x
        dual, z = result.prim_inf_cert if status == "infeasible" else result.y, np.zeros(n)
        z[bounded] = dual[m:]
        return Answer(status, x, dual[:m], z, result.info.iter)

    return timed(run, answer)


def enter_clarabel(task: Task) -> Solve:
    import clarabel

    form = standard_form(task.problem)
    makers = {
        "L=": lambda cone: clarabel.ZeroConeT(cone.size),
        "L+": lambda cone: clarabel.NonnegativeConeT(cone.size),
        "Q": lambda cone: clarabel.SecondOrderConeT(cone.size),
        "PSD": lambda cone: clarabel.PSDTriangleConeT(matrix_order(cone.size)),
        "EXP": lambda cone: clarabel.ExponentialConeT(),
        "POW": lambda cone: clarabel.PowerConeT(cone.exponent),
    }
    cones = [makers[cone.kind](cone) for cone in form.cones if cone.size]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, task.threads
    settings.chordal_decomposition_enable = settings.chordal_decomposition_complete_dual = True
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = task.tol
    statuses = {"Solved": "optimal", "PrimalInfeasible": "infeasible"}
    statuses["DualInfeasible"] = "unbounded"

    def run() -> Any:
        return clarabel.DefaultSolver(form.P, form.q, form.A, form.b, cones, settings).solve()

    def answer(result: Any) -> Answer:
        name = str(result.status).removeprefix("Almost")
        return form.answer(statuses.get(name, name), result.x, result.z, result.iterations)

    return timed(run, answer)


def enter_scs(task: Task) -> Solve:
    import scs

    form = standard_form(task.problem, lower_triangles=True)

    def sizes(kind: str) -> list[int]:
        return [cone.size for cone in form.cones if cone.kind == kind]

    cones = {"z": sum(sizes("L=")), "l": sum(sizes("L+")), "q": sizes("Q"), "ep": len(sizes("EXP"))}
    cones["s"] = [matrix_order(size) for size in sizes("PSD")]
    cones["p"] = [cone.exponent for cone in form.cones if cone.kind == "POW"]
    data = {"P": form.P if form.P.nnz else None, "A": form.A, "b": form.b, "c": form.q}
    settings = {"eps_abs": task.tol, "eps_rel": task.tol, "time_limit_secs": task.time_limit}

    def run() -> Any:
        return scs.SCS(data, cones, verbose=False, max_iters=MANY_ITERATIONS, **settings).solve()

    def answer(result: Any) -> Answer:
        name = result["info"]["status"]
        status = "optimal" if name == "solved" else name
        return form.answer(status, result["x"], result["y"], result["info"]["iter"])

    return timed(run, answer)


def enter_pdlp(task: Task) -> Solve:
    from ortools.pdlp import solve_log_pb2, solvers_pb2
    from ortools.pdlp.python import pdlp

    p = task.problem
    assert isinstance(p, Quadratic)
    lp = pdlp.QuadraticProgram()
    lp.objective_vector, lp.objective_offset, lp.constraint_matrix = p.q, p.r, p.A
    lp.constraint_lower_bounds, lp.constraint_upper_bounds = p.l, p.u
    lp.variable_lower_bounds, lp.variable_upper_bounds = p.lb, p.ub
    settings = solvers_pb2.PrimalDualHybridGradientParams(num_threads=task.threads)
    settings.termination_criteria.time_sec_limit = task.time_limit
    criteria = settings.termination_criteria.simple_optimality_criteria
    criteria.eps_optimal_absolute = criteria.eps_optimal_relative = task.tol
    statuses = {"primal_infeasible": "infeasible", "dual_infeasible": "unbounded"}

    def answer(result: Any) -> Answer:
        reason = solve_log_pb2.TerminationReason.Name(result.solve_log.termination_reason)
        name = reason.removeprefix("TERMINATION_REASON_").lower()
        point = result.primal_solution, -result.dual_solution, -result.reduced_costs
        return Answer(statuses.get(name, name), *point, result.solve_log.iteration_count)

    return timed(lambda: pdlp.primal_dual_hybrid_gradient(lp, settings), answer)
