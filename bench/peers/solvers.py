"""How each solver of the race is called.

An entrant converts the problem to its solver's form, off the clock, and returns a function that
solves it from scratch, set-up included. Apart from tolerances, limits and threads, every solver
keeps its default settings.
"""

import json
import os
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import clarabel
import formats
import highspy
import numpy as np
import osqp
import piqp
import scipy.sparse as sp
import scs
from problems import Answer, Conic, Problem, Quadratic, matrix_order, pack
from standard_form import standard_form

# First-order solvers stop at the time limit, not at a count.
MANY_ITERATIONS = 10**9


@dataclass
class Task:
    problem: Problem
    path: Path
    folder: Path  # for scratch files
    tol: float
    time_limit: float
    threads: int
    saddle: Path
    flags: list[str]


Solve = Callable[[], Answer]


def timed(run: Callable[[], Any], answer: Callable[[Any], Answer]) -> Solve:
    def solve() -> Answer:
        began = time.perf_counter()
        result = run()
        seconds = time.perf_counter() - began
        return replace(answer(result), seconds=seconds)

    return solve


def measured(command: list[Any], task: Task) -> list[str]:
    """The command, run so that it leaves its peak memory in the task's folder."""
    return ["time", "--quiet", "-f%M", f"-o{task.folder / 'peak'}", *map(str, command)]


def enter_saddle(task: Task) -> Solve:
    output = task.folder / "solution.json"
    command = [task.saddle, "solve", task.path, "--quiet", "--solution", output, "--tol", task.tol]
    command += ["--time-limit", task.time_limit, "--threads", task.threads, *task.flags]

    def solve() -> Answer:
        output.unlink(missing_ok=True)
        run = subprocess.run(measured(command, task), capture_output=True, text=True)
        if not output.exists():
            raise RuntimeError(f"exit {run.returncode}: {run.stderr.strip()}")
        file = json.loads(output.read_text())
        x, y, z = (np.array(file.get(key, []), float) for key in "xyz")
        if file.get("Y") and isinstance(task.problem, Conic):
            blocks = []
            for cone, values in zip(task.problem.cones, file["Y"]):
                block = np.array(values, float)
                order = matrix_order(cone.size)
                blocks.append(pack(block.reshape(order, order)) if cone.kind == "PSD" else block)
            y = np.concatenate(blocks)
        return Answer(file["status"], x, y, z, file["iterations"], file["seconds"])

    return solve


def enter_piqp(task: Task) -> Solve:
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


def enter_highs(method: str, task: Task) -> Solve:
    p = task.problem
    assert isinstance(p, Quadratic)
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
        iterations = highs.getInfo().ipm_iteration_count
        return Answer(statuses.get(name, name), np.array(point.col_value), y, z, iterations)

    return timed(run, answer)


def enter_osqp(task: Task) -> Solve:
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


def enter_csdp(task: Task) -> Solve:
    """CSDP is a program that reads a file. Its clock stops when it prints its verdict."""
    p = task.problem
    assert isinstance(p, Conic)
    (task.folder / "problem").write_text(formats.read_text(task.path))
    tolerances = "".join(f"{name}={task.tol}\n" for name in ("axtol", "atytol", "objtol"))
    (task.folder / "param.csdp").write_text(tolerances)
    command = measured(["stdbuf", "-oL", "csdp", "problem", "solution"], task)
    environment = os.environ | {"OMP_NUM_THREADS": str(task.threads)}
    # Its primal is the file's dual, and 3 is a partial success.
    statuses = {0: "optimal", 1: "unbounded", 2: "infeasible", 3: "optimal"}

    def solve() -> Answer:
        began = time.perf_counter()
        with subprocess.Popen(
            command, cwd=task.folder, env=environment, stdout=subprocess.PIPE, text=True
        ) as run:
            lines = [(line, time.perf_counter()) for line in run.stdout or ()]
        steps = [at for line, at in lines if line.startswith("Iter")]
        if run.returncode not in statuses:
            return Answer(f"exit {run.returncode}", seconds=time.perf_counter() - began)
        first, rest = (task.folder / "solution").read_text().split("\n", 1)
        table = np.array(rest.split(), float).reshape(-1, 5)
        positions, values = formats.sdpa_positions(p.cones, table[table[:, 0] == 2, 1:])
        y = np.bincount(positions, values, len(p.b))
        answer = Answer(statuses[run.returncode], np.array(first.split(), float), y)
        return replace(answer, iterations=len(steps), seconds=lines[-1][1] - lines[0][1])

    return solve


def kind_of(problem: Problem, path: Path) -> str:
    if isinstance(problem, Quadratic):
        return "qp" if problem.P.nnz else "lp"
    return "sdp" if formats.suffix(path) == ".dat-s" else "cone"


# Each solver, and the kinds of problem that it takes.
ENTRANTS: dict[str, tuple[Callable[[Task], Solve], set[str]]] = {
    "saddle": (enter_saddle, {"lp", "qp", "cone", "sdp"}),
    "piqp": (enter_piqp, {"lp", "qp"}),
    "hipo": (partial(enter_highs, "hipo"), {"lp", "qp"}),
    "ipx": (partial(enter_highs, "ipx"), {"lp"}),
    "clarabel": (enter_clarabel, {"lp", "qp", "cone", "sdp"}),
    "osqp": (enter_osqp, {"lp", "qp"}),
    "scs": (enter_scs, {"lp", "qp", "cone", "sdp"}),
    "csdp": (enter_csdp, {"sdp"}),
}
