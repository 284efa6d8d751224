"""Closed-loop model predictive control: the time to update a QP and solve it again.

A chain of masses on springs is shaken at random, and steered by limited forces. Every solver meets
the same states in the same order, through its Python interface, and every answer must pass the
same check. A solver that fails it runs again with a tighter tolerance. The time is the mean over
the steps of the loop, and the best of three loops under a second.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import check
import numpy as np
import osqp
import piqp
import saddle
import scipy.linalg
import scipy.sparse as sp
from problems import Answer, Quadratic, Vector

CHECK_TOL = 1e-6
TOLERANCES = (1e-6, 1e-7, 1e-8, 1e-9, 1e-10)
SIZES = {"small": (4, 10), "medium": (10, 20), "large": (20, 40)}  # masses, and stages

# One function takes the new right-hand side and solves. The other reads that answer, off the clock.
Controller = tuple[Callable[[Vector], Any], Callable[[Any], Answer]]


def plant(masses: int) -> tuple[np.ndarray, np.ndarray]:
    """x⁺ = Ax + Bu over half a second, with a force on every other mass."""
    springs = np.eye(masses, k=1) + np.eye(masses, k=-1) - 2 * np.eye(masses)
    forces = np.eye(masses)[:, ::2]
    n, m = 2 * masses, forces.shape[1]
    rates = np.zeros((n + m, n + m))
    rates[:masses, masses:n] = np.eye(masses)
    rates[masses:n] = np.hstack([springs, 0.05 * springs, forces])
    step = scipy.linalg.expm(0.5 * rates)
    return step[:n, :n], step[:n, n:]


def horizon_problem(A: np.ndarray, B: np.ndarray, stages: int) -> Quadratic:
    """Over (u₀, x₁, u₁, x₂, …). The first rows are x₁ − Bu₀ = Ax₀."""
    n, m = B.shape
    now, before = np.hstack([-B, np.eye(n)]), np.hstack([np.zeros((n, m)), -A])
    rows = sp.csc_matrix(sp.kron(sp.eye(stages), now) + sp.kron(sp.eye(stages, k=-1), before))
    rows.eliminate_zeros()
    weights = np.tile(np.r_[np.full(m, 0.5), np.ones(n)], stages)
    limits = np.tile(np.r_[np.full(m, 0.5), np.full(n, 4.0)], stages)
    P, b = sp.diags(weights, format="csc"), np.zeros(n * stages)
    return Quadratic(P, np.zeros(len(weights)), 0.0, rows, b, b, -limits, limits)


def to_saddle(p: Quadratic) -> saddle.QuadraticProgram:
    return saddle.QuadraticProgram(P=p.P, q=p.q, A=p.A, l=p.l, u=p.u, lb=p.lb, ub=p.ub)


def saddle_answer(result: saddle.Result) -> Answer:
    return Answer(result.status, result.x, result.y, result.z, result.iterations, result.seconds)


def saddle_warm(p: Quadratic, tol: float, **options: Any) -> Controller:
    solver = saddle.Solver(to_saddle(p), tol=tol, **options)

    def step(b: Vector) -> saddle.Result:
        solver.update(l=b, u=b)
        return solver.solve()

    return step, saddle_answer


def saddle_cold(p: Quadratic, tol: float, **options: Any) -> Controller:
    problem = to_saddle(p)

    def step(b: Vector) -> saddle.Result:
        problem.l = problem.u = b
        return saddle.solve(problem, tol=tol, **options)

    return step, saddle_answer


def piqp_warm(p: Quadratic, tol: float) -> Controller:
    solver = piqp.SparseSolver()
    for name in ("eps_abs", "eps_rel", "eps_duality_gap_abs", "eps_duality_gap_rel"):
        setattr(solver.settings, name, tol)
    solver.setup(p.P, p.q, p.A, p.l, x_l=p.lb, x_u=p.ub)

    def step(b: Vector) -> Any:
        solver.update(b=b)
        solver.solve()
        return solver.result

    return step, lambda r: Answer("optimal", r.x.copy(), r.y.copy(), r.z_bu - r.z_bl, r.info.iter)


def osqp_warm(p: Quadratic, tol: float) -> Controller:
    m, n = p.A.shape
    l, u = np.r_[p.l, p.lb], np.r_[p.u, p.ub]
    A = sp.vstack([p.A, sp.identity(n)], format="csc")
    solver = osqp.OSQP()
    solver.setup(p.P, p.q, A, l, u, eps_abs=tol, eps_rel=tol, max_iter=10**6, verbose=False)

    def step(b: Vector) -> Any:
        l[:m] = u[:m] = b
        solver.update(l=l, u=u)
        return solver.solve(raise_error=False)

    return step, lambda r: Answer(
        "optimal", r.x.copy(), r.y[:m].copy(), r.y[m:].copy(), r.info.iter
    )


def closed_loop(masses: int, stages: int, steps: int) -> tuple[Quadratic, list[Vector], float]:
    """The problem, each step's right-hand side, and the share of forces that were at a limit."""
    A, B = plant(masses)
    p = horizon_problem(A, B, stages)
    random = np.random.default_rng(1)
    control, read = piqp_warm(p, 1e-9)
    state = random.uniform(-1, 1, len(A))
    sides, forces = [], []
    for _ in range(steps + 1):
        sides.append(np.r_[A @ state, np.zeros(len(p.l) - len(A))])
        forces.append(read(control(sides[-1])).x[: B.shape[1]])
        state = A @ state + B @ forces[-1]
        state[masses:] += random.uniform(-0.3, 0.3, masses)
    return p, sides, float(np.mean(np.abs(forces) > 0.4999))


def replay(controller: Controller, sides: list[Vector], own_clock: bool) -> list[Answer]:
    step, read = controller
    step(sides[0])  # The first solve is cold for all, and is not counted.
    answers = []
    for b in sides[1:]:
        began = time.perf_counter()
        result = step(b)
        seconds = time.perf_counter() - began
        answers.append(read(result) if own_clock else replace(read(result), seconds=seconds))
    return answers


def measure(
    enter: Callable[[Quadratic, float], Controller], p: Quadratic, sides: list[Vector], cold: bool
) -> tuple[float, str]:
    """The mean seconds of a step. A cold solve is not charged for Python's copy of the problem."""
    for tol in TOLERANCES:
        loops = [replay(enter(p, tol), sides, cold)]
        steps = zip(sides[1:], loops[0])
        if any(
            a.status != "optimal" or check.fault(replace(p, l=b, u=b), a, CHECK_TOL)
            for b, a in steps
        ):
            continue
        if sum(answer.seconds for answer in loops[0]) < 1:
            loops += [replay(enter(p, tol), sides, cold) for _ in range(2)]
        seconds = min(([answer.seconds for answer in loop] for loop in loops), key=sum)
        iterations = np.mean([answer.iterations for answer in loops[0]])
        mean = float(np.mean(seconds))
        return mean, f"{1e6 * mean:10.0f}{1e6 * max(seconds):10.0f}{iterations:12.1f}{tol:8.0e}"
    return np.nan, "  fails the check at every tolerance"


def race(size: str, options: argparse.Namespace) -> Iterator[str]:
    p, sides, saturated = closed_loop(*SIZES[size], options.steps)
    m, n = p.A.shape
    yield f"\n{size}: {n} variables, {m} rows, {saturated:.0%} of the forces at a limit"
    yield f"  {'':34}{'mean µs':>10}{'worst µs':>10}{'iterations':>12}{'asked':>8}"
    times = {}
    for name, enter in {"PIQP": piqp_warm, "OSQP": osqp_warm}.items():
        times[name], line = measure(enter, p, sides, cold=False)
        yield f"  {name:34}{line}"
    for method in options.methods.split(","):
        settings = {"method": method, "threads": options.threads}
        cold, line = measure(partial(saddle_cold, **settings), p, sides, cold=True)
        yield f"  {f'Saddle {method}, cold':34}{line}"
        times["the fastest cold"] = np.fmin(cold, times.get("the fastest cold", cold))
        warm, line = measure(partial(saddle_warm, **settings), p, sides, cold=False)
        ratios = ", ".join(f"{theirs / warm:.2f} × {name}" for name, theirs in times.items())
        yield f"  {f'Saddle {method}, warm':34}{line}   as fast as {ratios}"


def main() -> None:
    parser = argparse.ArgumentParser("./run bench peers mpc", description=__doc__)
    parser.add_argument("--sizes", nargs="+", choices=SIZES, default=list(SIZES))
    parser.add_argument(
        "--methods", default="automatic,augmented-lagrangian", help="Saddle's, with commas between"
    )
    parser.add_argument("--steps", type=int, default=200)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    for size in options.sizes:
        for line in race(size, options):
            print(line, flush=True)


if __name__ == "__main__":
    main()
