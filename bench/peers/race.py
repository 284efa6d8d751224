"""Races Saddle against other solvers on MPS, QPS, CBF and SDPA files.

Every solver is asked for the same tolerance, and one independent check judges every answer. A peer
whose claim fails the check runs again with tighter tolerances, and gets that time. Time runs from
the problem in memory to the answer, and is the best of three under a second. Speeds are compared
only on the problems that both solve, as geometric means shifted by 10 ms.

  ./run bench peers FOLDER --solvers saddle,piqp,hipo
  ./run bench peers FOLDER --solvers saddle,osqp,scs --method admm --tol 1e-4
  ./run bench peers fit ...       against scikit-learn
  ./run bench peers ipopt ...     against Ipopt
  ./run bench peers RESULTS.tsv   the summary of an earlier race
"""

import argparse
import csv
import os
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
from solvers import ENTRANTS, Task, kind_of
from summary import read_rows, summarize

BUILD = Path(os.environ.get("SADDLE_BUILD_DIR", Path(__file__).resolve().parents[2] / "build"))
COLUMNS = ["set", "problem", "solver", *(field.name for field in fields(Outcome))]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "./run bench peers", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    add = parser.add_argument
    add("paths", nargs="+", type=Path, help="problem files, or folders of them")
    add("--solvers", default=",".join(ENTRANTS), help="some of %(default)s")
    add("--tol", type=float, default=1e-7, help="what each solver is asked for (%(default)s)")
    add("--check", type=float, help="what each answer must meet (ten times --tol)")
    add("--time-limit", type=float, default=60, help="seconds for each solve (%(default)s)")
    add("--threads", type=int, default=2, help="for each solver (%(default)s)")
    add("--method", help="Saddle's method")
    add("--flags", default="", help="more flags for `saddle solve`")
    add("--disguise", type=int, metavar="SEED", help="shuffle and rescale each LP and QP")
    add("--no-reference", action="store_true", help="ignore the values in reference.tsv")
    add("--output", type=Path, default=BUILD / "race.tsv", help="a row for each solve")
    add("--saddle", type=Path, default=BUILD / "saddle", help="the program")
    options = parser.parse_args()

    options.solvers = options.solvers.split(",")
    if unknown := set(options.solvers) - ENTRANTS.keys():
        parser.error(f"no solver called {', '.join(unknown)}; there are {', '.join(ENTRANTS)}")
    if "saddle" in options.solvers and not options.saddle.exists():
        parser.error(f"{options.saddle} is missing; ./run build makes it")
    if not (options.tol > 0 and options.time_limit > 0 and options.threads > 0):
        parser.error("the tolerance, the time limit and the threads must be positive")
    options.files = []
    for path in options.paths:
        found = sorted(path.iterdir()) if path.is_dir() else [path]
        found = [file for file in found if formats.is_problem(file)]
        if not path.exists() or not (found or path.suffix == ".tsv"):
            parser.error(f"no problem files at {path}")
        options.files += found
    return options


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


def race(path: Path, folder: Path, options: argparse.Namespace) -> Iterator[tuple[str, Outcome]]:
    try:
        problem = formats.read(path)
    except (ValueError, LookupError, StopIteration, OSError, EOFError) as error:
        print(f"{path}: left out, since the race cannot read it: {error!r}", file=sys.stderr)
        return
    known = reference(path)
    if options.no_reference:
        known.pop("objective", None)
    kind = kind_of(problem, path)
    if options.disguise is not None and isinstance(problem, Quadratic):
        problem, path = disguise(problem, options.disguise), folder / "disguised.mps"
        formats.write_mps(path, problem)
    flags = shlex.split(options.flags) + (["--method", options.method] if options.method else [])
    limits = (options.tol, options.time_limit, options.threads)
    task = Task(problem, path, folder, *limits, options.saddle.resolve(), flags)
    for solver in options.solvers:
        if kind in ENTRANTS[solver][1]:
            yield solver, run_heat(solver, task, options.check or 10 * options.tol, known)


def main() -> int:
    options = parse_arguments()
    rows = read_rows(path for path in options.paths if path.suffix == ".tsv")
    if options.files:
        options.output.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as folder, options.output.open("w", buffering=1) as file:
            writer = csv.DictWriter(file, COLUMNS, delimiter="\t", lineterminator="\n")
            writer.writeheader()
            for path in options.files:
                name = Path(path.name.removesuffix(".gz")).stem
                for solver, outcome in race(path, Path(folder), options):
                    row = {"set": path.absolute().parent.name, "problem": name, "solver": solver}
                    for key, value in asdict(outcome).items():
                        row[key] = f"{value:.6g}" if isinstance(value, float) else value
                    writer.writerow(row)
                    print(
                        f"{name:22} {solver:10}{outcome.verdict:9}{outcome.seconds:9.4f} s"
                        f"{outcome.iterations:8} it{outcome.megabytes:7.0f} MB  {outcome.detail}",
                        flush=True,
                    )
        rows += read_rows([options.output])
    print(summarize(rows))
    ours = {row["verdict"] for row in rows if row["solver"] == "saddle"}
    return int(bool(ours & {"rejected", "unproved", "crashed"}))


if __name__ == "__main__":
    sys.exit(main())
