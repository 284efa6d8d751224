"""Races Saddle against other solvers on MPS, QPS, CBF, SDPA and .nl files.

Every solver is asked for the same tolerance, and one independent check judges every answer. A peer
whose claim fails the check runs again with tighter tolerances, and gets that time. Time runs from
the problem in memory to the answer. Means are geometric, and shifted by 10 ms.

`saddle` is the library, through Python; `program` is `saddle solve`; `baseline` is the program of
another build. `highs` is the fastest of hipo, ipx and simplex on each problem.

  ./run bench peers FOLDER --solvers saddle,piqp,highs --patience 8
  ./run bench peers FOLDER --solvers saddle,osqp,scs --method admm
  ./run bench peers FOLDER --solvers program,baseline --baseline OLD/saddle
  ./run bench peers RESULTS.tsv...           the summary of earlier races
  ./run bench peers table SETS               every race of the manual's table
  ./run bench peers fit|mpc|read ...         against scikit-learn, OSQP, and HiGHS's reader
  ./run bench peers vertex FILE...           crossover, re-solves and ranges, checked by HiGHS
  ./run bench peers blocks ...               decomposition, against the whole solve
  ./run bench peers factorization FILE...    against CHOLMOD and MKL's PARDISO
"""

import argparse
import csv
import re
import shlex
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import asdict, fields, replace
from pathlib import Path

import formats
import numpy as np
import scipy.sparse as sp
from heat import Outcome, reference, run_heat
from problems import Quadratic
from saddle_entrants import keywords_of
from solvers import ENTRANTS, FIRST_ORDER, HIGHS_METHODS, OURS, kind_of, load
from summary import read_rows, summarize
from task import BUILD, Task

COLUMNS = ["set", "problem", "solver", *(field.name for field in fields(Outcome)), "set_size"]
SOLVERS = [*ENTRANTS, "highs"]
DEFAULT_SOLVERS = "saddle,piqp,highs,clarabel,csdp,sdpa,ipopt"
# No peer is stopped sooner, so that a slow start or a busy machine does not pass for a miss.
LEAST_PATIENCE_SECONDS = 1.0


def argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "./run bench peers", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    add = parser.add_argument
    add("paths", nargs="+", type=Path, help="problem files, or folders of them")
    add("--solvers", default=DEFAULT_SOLVERS, help=f"some of {','.join(SOLVERS)}\n(%(default)s)")
    add("--tol", type=float, help="what each solver is asked for (1e-7; 1e-4 with osqp, scs, pdlp)")
    add("--check", type=float, help="what each answer must meet (ten times --tol)")
    add("--time-limit", type=float, default=60, help="seconds for each solve (%(default)s)")
    add("--patience", type=float, metavar="N", help="stop a peer at N times Saddle's time")
    add("--repeat-below", type=float, default=1, metavar="S", help="best of three under S s (1)")
    add("--only", type=re.compile, default="", metavar="REGEX", help="the problems so named")
    add("--skip", type=re.compile, default="$^", metavar="REGEX", help="not those so named")
    add("--every", type=int, default=1, metavar="N", help="of the rest, the first and every Nth")
    add("--threads", type=int, default=2, help="for each solver (%(default)s)")
    add("--method", help="Saddle's method")
    add("--flags", default="", help="more options for Saddle, as in --flags='--no-presolve'")
    add("--disguise", type=int, metavar="SEED", help="shuffle and rescale each LP and QP")
    add("--no-reference", action="store_true", help="ignore the values in reference.tsv")
    add("--output", type=Path, default=BUILD / "race.tsv", help="a row for each solve")
    add("--saddle", type=Path, default=BUILD / "saddle", help="the program")
    add("--baseline", default="", metavar="'PROGRAM [FLAGS]'", help="another build's program")
    return parser


def name_of(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def problems_in(folder: Path) -> list[Path]:
    return sorted(filter(formats.is_problem, folder.iterdir()))


def choose_files(options: argparse.Namespace) -> Iterator[Path]:
    for path in options.paths:
        found = problems_in(path) if path.is_dir() else [path] * formats.is_problem(path)
        if not path.exists() or not (found or path.suffix == ".tsv"):
            raise ValueError(f"no problem files at {path}")
        named = [file for file in found if options.only.search(name_of(file))]
        yield from [file for file in named if not options.skip.search(name_of(file))][
            :: options.every
        ]


def complete(options: argparse.Namespace) -> None:
    """Fills in what follows from the arguments. Raises ValueError if they make no race."""
    # Saddle runs first, since the peers' time may depend on its own.
    options.solvers = sorted(options.solvers.split(","), key=lambda solver: solver not in OURS)
    options.flags = shlex.split(options.flags)
    options.flags += ["--method", options.method] if options.method else []
    options.baseline = shlex.split(options.baseline)
    if options.tol is None:
        options.tol = 1e-4 if set(FIRST_ORDER) & set(options.solvers) else 1e-7
    if unknown := set(options.solvers) - set(SOLVERS):
        raise ValueError(f"no solver called {', '.join(unknown)}; there are {', '.join(SOLVERS)}")
    if "program" in options.solvers and not options.saddle.exists():
        raise ValueError(f"{options.saddle} is missing; ./run build makes it")
    if ("baseline" in options.solvers) != bool(options.baseline):
        raise ValueError("--baseline and the solver `baseline` go together")
    counts = (options.tol, options.time_limit, options.threads, options.every)
    if not all(count > 0 for count in (*counts, options.patience or 1)):
        raise ValueError("the tolerance, the limits, the threads and --every must be positive")
    options.files = list(choose_files(options))
    if options.files:
        load(options.solvers)
        if "saddle" in options.solvers:
            keywords_of(options.flags)
    elif not any(path.suffix == ".tsv" for path in options.paths):
        raise ValueError("--only and --skip leave no problem")


def disguise(p: Quadratic, seed: int) -> Quadratic:
    """The same problem, its rows and columns shuffled and scaled by factors from 0.01 to 100."""
    random = np.random.default_rng(seed)
    m, n = p.A.shape
    rows, columns = random.permutation(m), random.permutation(n)
    e, d = 10 ** random.uniform(-2, 2, m), 10 ** random.uniform(-2, 2, n)
    E, D = sp.diags(e), sp.diags(d)
    A = sp.csc_matrix(E @ p.A[rows][:, columns] @ D).sorted_indices()
    half = sp.tril(D @ p.P[columns][:, columns] @ D)
    P = sp.csc_matrix(half + sp.tril(half, -1).T).sorted_indices()
    bounds = {"l": e * p.l[rows], "u": e * p.u[rows]}
    bounds |= {"lb": p.lb[columns] / d, "ub": p.ub[columns] / d}
    return replace(p, P=P, q=d * p.q[columns], A=A, **bounds)


def fastest_highs(
    task: Task, tol: float, known: dict[str, str], ran: dict[str, Outcome]
) -> Outcome:
    """A method that has not run yet is stopped at the time of the fastest so far."""
    best, claims = Outcome("timeout", task.time_limit), []
    for method in HIGHS_METHODS:
        if kind_of(task) not in ENTRANTS[method].kinds:
            continue
        solved = best.verdict == "solved"
        limit = max(best.seconds, LEAST_PATIENCE_SECONDS) if solved else task.time_limit
        shorter = replace(task, time_limit=min(limit, task.time_limit))
        outcome = ran.get(method) or run_heat(method, shorter, tol, known)
        claims.append(outcome.claimed_seconds)
        if not solved or (outcome.verdict == "solved" and outcome.seconds < best.seconds):
            best = replace(outcome, detail=f"{outcome.detail}, by {method}".lstrip(", "))
    return replace(best, claimed_seconds=float(np.fmin.reduce(claims)), limit=task.time_limit)


def race(path: Path, folder: Path, options: argparse.Namespace) -> Iterator[tuple[str, Outcome]]:
    try:
        problem = formats.read(path)
    except (ValueError, LookupError, StopIteration, OSError, EOFError) as error:
        print(f"{path}: left out, since the race cannot read it: {error!r}", file=sys.stderr)
        return
    known = reference(path)
    if options.no_reference:
        known.pop("objective", None)
    if options.disguise is not None and isinstance(problem, Quadratic):
        problem, path = disguise(problem, options.disguise), folder / "disguised.mps"
        formats.write_mps(path, problem)
    limits = (options.tol, options.time_limit, options.threads)
    builds = (options.saddle.resolve(), options.flags, options.baseline)
    whole = peers = Task(problem, path, folder, *limits, *builds, options.repeat_below)
    tol = options.check or 10 * options.tol
    ran: dict[str, Outcome] = {}
    for solver in sorted(options.solvers, key=lambda solver: solver == "highs"):
        if kind_of(whole) not in ENTRANTS["hipo" if solver == "highs" else solver].kinds:
            continue
        task = whole if solver in OURS else peers
        if solver == "highs":
            outcome = fastest_highs(task, tol, known, ran)
        else:
            outcome = ran[solver] = run_heat(solver, task, tol, known)
        if solver in OURS and outcome.verdict == "solved" and options.patience:
            limit = max(options.patience * outcome.seconds, LEAST_PATIENCE_SECONDS)
            peers = replace(whole, time_limit=min(limit, whole.time_limit))
        stopped = outcome.verdict == "timeout" and task.time_limit < whole.time_limit
        yield solver, replace(outcome, verdict="stopped") if stopped else outcome


def run_races(options: argparse.Namespace) -> None:
    options.output.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, options.output.open("w", buffering=1) as file:
        writer = csv.DictWriter(file, COLUMNS, delimiter="\t", lineterminator="\n")
        writer.writeheader()
        for path in options.files:
            name, home = name_of(path), path.absolute().parent
            row = {"set": home.name, "problem": name, "set_size": len(problems_in(home))}
            for solver, outcome in race(path, Path(folder), options):
                for key, value in asdict(outcome).items():
                    row[key] = f"{value:.6g}" if isinstance(value, float) else value
                writer.writerow(row | {"solver": solver})
                print(
                    f"{name:22} {solver:10}{outcome.verdict:9}{outcome.seconds:9.4f} s"
                    f"{outcome.iterations:8} it{outcome.megabytes:7.0f} MB  {outcome.detail}",
                    flush=True,
                )


def main() -> int:
    parser = argument_parser()
    options = parser.parse_args()
    try:
        complete(options)
    except (ValueError, ImportError) as error:
        parser.error(str(error))
    rows = read_rows(path for path in options.paths if path.suffix == ".tsv")
    if options.files:
        run_races(options)
        rows += read_rows([options.output])
    print(summarize(rows))
    ours = {row["verdict"] for row in rows if row["solver"] in OURS}
    return int(bool(ours & {"rejected", "unproved", "crashed"}))


if __name__ == "__main__":
    sys.exit(main())
