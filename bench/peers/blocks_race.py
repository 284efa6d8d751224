"""Solving an LP by its blocks, against solving it whole. FILE:N samples N scenarios.

  admm     `--decompose --method admm` against the default, on two threads
  ranks    the interior-point method on 1, 2 and 4 ranks, with one thread each
  growth   N scenarios against a tenth as many: an iteration's time, and the memory

Beside two ranks runs a control: two one-rank solves at once. That is equal work with nothing to
send, so it shows the most that a second core can give.
"""

import argparse
import json
import subprocess
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, mean, median

from task import BUILD

MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n"]

Ratios = dict[str, float]


@dataclass
class Run:
    objective: float
    iterations: int
    seconds: float
    peak_memory: int  # of the largest process


def solve(problem: str, flags: str, ranks: int = 0) -> Run:
    path, _, scenarios = problem.partition(":")
    with tempfile.TemporaryDirectory() as folder:
        output, peaks = Path(folder, "solution.json"), Path(folder, "peaks")
        command = [*MPIRUN, str(ranks)] if ranks else []
        command += ["time", "--quiet", "--append", "-f%M", f"-o{peaks}"]
        command += [str(BUILD / ("saddle-mpi" if ranks else "saddle")), "solve", path, "--quiet"]
        command += ["--solution", str(output), *flags.split()]
        command += ["--scenarios", scenarios] if scenarios else []
        run = subprocess.run(command, capture_output=True, text=True)
        if run.returncode != 0:
            raise SystemExit(f"{problem} {flags} was not solved:\n{run.stdout}{run.stderr}")
        file = json.loads(output.read_text())
        peak = max(map(int, peaks.read_text().split()))
        return Run(file["objective"], file["iterations"], file["seconds"], peak)


def require_agreement(run: Run, whole: Run, tolerance: float) -> None:
    if not abs(run.objective - whole.objective) <= tolerance * (1 + abs(whole.objective)):
        raise SystemExit(f"the objective is {run.objective}, but whole it is {whole.objective}")


def admm(problem: str) -> Ratios:
    whole = solve(problem, "--threads 2")
    split = solve(problem, "--threads 2 --decompose --method admm")
    require_agreement(split, whole, 1e-3)
    return {"ADMM's time over the whole solve's": split.seconds / whole.seconds}


def ranks(problem: str) -> Ratios:
    whole, one, two, four = (solve(problem, "--threads 1", count) for count in (0, 1, 2, 4))
    with ThreadPoolExecutor(2) as pool:
        control = mean(pool.map(lambda _: solve(problem, "--threads 1", 1).seconds, range(2)))
    for run in (one, two, four):
        require_agreement(run, whole, 1e-6)
    return {
        "one rank's time over the whole solve's": one.seconds / whole.seconds,
        "the speed-up of two": one.seconds / two.seconds,
        "of the control": 2 * one.seconds / control,
        "the memory of one of four over the whole solve's": four.peak_memory / whole.peak_memory,
    }


def growth(problem: str) -> Ratios:
    path, _, scenarios = problem.partition(":")
    if not scenarios:
        raise SystemExit(f"say how many scenarios, as in {path}:1000")
    small, large = (
        solve(f"{path}:{int(scenarios) // share}", "--threads 2 --decompose") for share in (10, 1)
    )
    pace = (large.seconds / large.iterations) / (small.seconds / small.iterations)
    return {"an iteration's time": pace, "memory": large.peak_memory / small.peak_memory}


CONTESTS: dict[str, Callable[[str], Ratios]] = {f.__name__: f for f in (admm, ranks, growth)}


def main() -> None:
    parser = argparse.ArgumentParser(
        "./run bench peers blocks",
        description=__doc__,
        formatter_class=argparse.RawTextHelpFormatter,
    )
    parser.add_argument("contest", choices=CONTESTS)
    parser.add_argument("problems", nargs="+", metavar="FILE[:N]")
    parser.add_argument("--rounds", type=int, default=3, help="of which the median counts (3)")
    options = parser.parse_args()

    def report(name: str, samples: list[Ratios], average: Callable[[list[float]], float]) -> Ratios:
        ratios = {key: average([sample[key] for sample in samples]) for key in samples[0]}
        print(f"{name:28}" + "; ".join(f"{k} {v:.2f}" for k, v in ratios.items()), flush=True)
        return ratios

    contest = CONTESTS[options.contest]
    medians = [
        report(Path(problem).name, [contest(problem) for _ in range(options.rounds)], median)
        for problem in options.problems
    ]
    report("geometric mean", medians, geometric_mean)


if __name__ == "__main__":
    main()
