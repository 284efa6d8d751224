"""What a vertex costs, and whether HiGHS agrees with it, on the LPs in MPS files.

HiGHS's simplex method starts from crossover's basis, with tolerances of 1e-6, and should need no
iteration. With --sensitivity, its ranges for that basis are compared with Saddle's, and a re-solve
after one bound has changed is timed against a cold solve.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import check
import formats
import highspy
import numpy as np
import saddle
from libraries import highs_model
from problems import Answer, Quadratic
from saddle_entrants import quadratic_program

TOLERANCE = 1e-6
REPEAT_BELOW_SECONDS = 0.1
BRANCHES = 5


def timed(solve: Callable[[], saddle.Result]) -> tuple[saddle.Result, float]:
    began = time.perf_counter()
    result = solve()
    return result, time.perf_counter() - began


def best_timed(solve: Callable[[], saddle.Result]) -> tuple[saddle.Result, float]:
    result, seconds = timed(solve)
    repeats = 2 if seconds < REPEAT_BELOW_SECONDS else 0
    return result, min([seconds, *(timed(solve)[1] for _ in range(repeats))])


def highs_from(p: Quadratic, basis: saddle.Basis) -> Any:
    highs, start = highspy.Highs(), highspy.HighsBasis()
    options: dict[str, Any] = {"output_flag": False, "simplex_iteration_limit": 100}
    options |= {f"{side}_feasibility_tolerance": TOLERANCE for side in ("primal", "dual")}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(highs_model(p))
    start.col_status, start.row_status = (
        [getattr(highspy.HighsBasisStatus, f"k{status.title()}") for status in statuses]
        for statuses in (basis.columns, basis.rows)
    )
    highs.setBasis(start)
    highs.run()
    return highs


def ranges_agree(p: Quadratic, basis: saddle.Basis, highs: Any) -> list[bool]:
    """For the cost of each variable that can move, and the bound of each row that is held at it."""
    ours = saddle.explain(quadratic_program(p), start_basis=basis)
    theirs = highs.getRanging()[1]
    costs = np.c_[theirs.col_cost_dn.value_, theirs.col_cost_up.value_]
    bounds = np.c_[theirs.row_bound_dn.value_, theirs.row_bound_up.value_]
    pairs: list[tuple[Any, Any]] = [
        (r, costs[r.variable]) for r in ours.cost_ranges if p.lb[r.variable] < p.ub[r.variable]
    ]
    # HiGHS moves a row's activity, and so lets one bound of a ranged row pass the other.
    plain = (np.array(basis.rows) != "basic") & ((p.l == p.u) | np.isinf(p.u - p.l))
    pairs += [(r, bounds[i]) for r in ours.bound_ranges if plain[i := r.constraint.index]]
    return [np.allclose([r.lowest, r.highest], ends, 1e-5, 1e-6) for r, ends in pairs]


def warm_share(p: Quadratic) -> float:
    """The median over some branches, each of which pulls a basic variable halfway to its bound."""
    solver = saddle.Solver(quadratic_program(p), method="simplex")
    root, shares = solver.solve(), []
    if root.basis is None:
        return 1
    inside = np.flatnonzero(np.isfinite(p.lb) & (root.x > p.lb + 1e-3) & (root.x < p.ub))
    for j in np.random.default_rng(1).permutation(inside)[:BRANCHES]:
        branch = replace(p, ub=p.ub.copy())
        branch.ub[j] = (root.x[j] + p.lb[j]) / 2

        def re_solve(ub: np.ndarray) -> saddle.Result:
            solver.update(ub=ub)
            return solver.solve()

        warm = timed(partial(re_solve, branch.ub))[1]
        cold = timed(partial(saddle.solve, quadratic_program(branch), method="simplex"))[1]
        shares.append(warm / cold)
        re_solve(p.ub)
    return median(shares or [1])


def main() -> None:
    parser = argparse.ArgumentParser("./run bench peers vertex", description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each solve")
    parser.add_argument("--sensitivity", action="store_true", help="also ranges and re-solves")
    options = parser.parse_args()
    confirmed, slowdowns, agreements, shares = 0, [], [], []
    for path in options.files:
        p = formats.read(path)
        assert isinstance(p, Quadratic)
        solve = partial(saddle.solve, quadratic_program(p), time_limit=options.time_limit)
        plain = best_timed(solve)[1]
        vertex, seconds = best_timed(partial(solve, crossover=True))
        line = f"{path.name:28}{plain:9.4f} s, with crossover{seconds:9.4f} s"
        answer = Answer(vertex.status, vertex.x, vertex.y, vertex.z, vertex.iterations)
        if vertex.basis is None or check.fault(p, answer, TOLERANCE):
            print(f"{line}: no valid vertex; {vertex.status}", flush=True)
            continue
        highs = highs_from(p, vertex.basis)
        steps = highs.getInfo().simplex_iteration_count
        accepted = steps == 0 and highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        confirmed += accepted
        slowdowns.append(seconds / plain)
        line += f"; HiGHS takes {steps} steps to {highs.getModelStatus().name}"
        if options.sensitivity and accepted:
            agreements += (own := ranges_agree(p, vertex.basis, highs))
            shares.append(warm_share(p))
            line += f"; {sum(own)} of {len(own)} ranges agree; a re-solve takes {shares[-1]:.3f}"
        print(line, flush=True)
    print(f"HiGHS accepts {confirmed} of {len(options.files)} bases as they are.")
    if slowdowns:
        print(f"With crossover a solve takes {geometric_mean(slowdowns):.2f} times as long.")
    if shares:
        print(f"{sum(agreements)} of {len(agreements)} ranges agree with HiGHS's.")
        print(f"A warm re-solve takes {geometric_mean(shares):.3f} of a cold one.")


if __name__ == "__main__":
    main()
