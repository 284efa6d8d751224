"""`saddle fit` beside scikit-learn, to the same objective.

The folder holds LIBSVM files and a reference.tsv with the columns file, loss, l1, l2, intercept
and objective. A model counts if its objective, recomputed here, is within 1e-6 + 1e-4 times the
reference. Each side gets the loosest tolerance that passes, and scikit-learn the faster of its
primal and dual solvers. Saddle also runs with no flags, which proves a gap of 1e-7. Times run from
the data in memory, and are the best of three.
"""

import argparse
import csv
import json
import math
import os
import subprocess
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
from sklearn.datasets import load_svmlight_file
from sklearn.linear_model import ElasticNet, LogisticRegression
from sklearn.svm import LinearSVC

TOLERANCES = (1e-1, 3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 1e-6, 1e-7, 1e-8)
MOST_ITERATIONS = 1_000_000

Fit = tuple[float, np.ndarray, float]  # seconds, weights, intercept


@dataclass
class Case:
    path: Path
    X: Any
    y: np.ndarray
    loss: str
    l1: float
    l2: float
    intercept: bool
    reference: float

    def reached_by(self, w: np.ndarray, b: float) -> bool:
        scores = self.X @ w + b
        margins = np.where(self.y == self.y.max(), scores, -scores)
        losses = {
            "squared": (scores - self.y) ** 2 / 2,
            "logistic": np.logaddexp(0, -margins),
            "hinge": np.maximum(0, 1 - margins),
        }[self.loss]
        objective = losses.mean() + self.l1 * np.abs(w).sum() + self.l2 * (w @ w) / 2
        return bool(abs(objective - self.reference) <= 1e-6 + 1e-4 * self.reference)


def read_cases(folder: Path) -> Iterator[Case]:
    for row in csv.DictReader((folder / "reference.tsv").read_text().splitlines(), delimiter="\t"):
        X, y = load_svmlight_file(str(folder / row["file"]))
        X.indices, X.indptr = X.indices.astype(np.int32), X.indptr.astype(np.int32)
        l1, l2, reference = (float(row[key]) for key in ("l1", "l2", "objective"))
        intercept = row["intercept"] == "yes"
        yield Case(folder / row["file"], X, y, row["loss"], l1, l2, intercept, reference)


def run_saddle(case: Case, tolerance: float | None) -> Fit:
    program = Path(os.environ.get("SADDLE_BUILD_DIR", "build")) / "saddle"
    flags = ["--loss", case.loss, "--l1", str(case.l1), "--l2", str(case.l2), "--threads", "2"]
    flags += [] if case.intercept else ["--no-intercept"]
    flags += [] if tolerance is None else ["--tol", str(tolerance)]
    command = [str(program), "fit", str(case.path), *flags, "--quiet", "--model", "-"]
    # OpenBLAS's threads spin for the first 0.1 s of a process. The peer's process is past that.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, capture_output=True, check=True, env=environment)
    model = json.loads(done.stdout)
    return model["seconds"], np.array(model["weights"]), model["intercept"]


def estimators(case: Case) -> list[Callable[..., Any]]:
    common = {"fit_intercept": case.intercept, "max_iter": MOST_ITERATIONS, "random_state": 0}
    penalty = case.l1 + case.l2
    if case.loss == "squared":
        return [partial(ElasticNet, alpha=penalty, l1_ratio=case.l1 / penalty, **common)]
    C = 1 / (len(case.y) * penalty)
    if case.loss == "hinge":
        return [partial(LinearSVC, loss="hinge", dual=True, C=C, **common)]
    logistic = partial(LogisticRegression, solver="liblinear", C=C, **common)
    if case.l1 == 0:
        return [partial(logistic, dual=dual) for dual in (False, True)]
    if "penalty" in LogisticRegression().get_params():
        return [partial(logistic, penalty="l1")]
    return [partial(logistic, l1_ratio=1)]


def run_peer(case: Case, make: Callable[..., Any], tolerance: float) -> Fit:
    X = case.X.tocsc() if case.loss == "squared" else case.X
    start = time.perf_counter()
    model = make(tol=tolerance).fit(X, case.y)
    return time.perf_counter() - start, model.coef_.ravel(), float(np.ravel(model.intercept_)[0])


def best_time(case: Case, run: Callable[[Any], Fit], tolerances: tuple[Any, ...]) -> float:
    for tolerance in tolerances:
        seconds, w, b = run(tolerance)
        if case.reached_by(w, b):
            return min(seconds, run(tolerance)[0], run(tolerance)[0])
    return math.inf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = Path(os.environ.get("SADDLE_DATA", ".")) / "libsvm"
    parser.add_argument("folder", type=Path, nargs="?", default=default)
    folder = parser.parse_args().folder
    if not (folder / "reference.tsv").exists():
        parser.error(f"there is no reference.tsv in {folder}; name the folder, or set SADDLE_DATA")
    warnings.simplefilter("ignore")

    print(f"{'milliseconds':52}{'scikit-learn':>14}{'Saddle':>10}{'no flags':>10}")
    rows = []
    for case in read_cases(folder):
        peers = [partial(run_peer, case, make) for make in estimators(case)]
        peer = min(best_time(case, run, TOLERANCES) for run in peers)
        ours = best_time(case, partial(run_saddle, case), TOLERANCES)
        proved = best_time(case, partial(run_saddle, case), (None,))
        name = f"{case.path.name} {case.loss}, l1 {case.l1:g}, l2 {case.l2:g}"
        print(f"{name:52}{1e3 * peer:14.1f}{1e3 * ours:10.1f}{1e3 * proved:10.1f}", flush=True)
        rows.append((peer, ours, proved))

    for column, label in ((1, "To the same objective"), (2, "With no flags")):
        ratios = [row[0] / row[column] for row in rows if max(row[0], row[column]) < math.inf]
        print(f"{label}, Saddle is {geometric_mean(ratios):.2f} times as fast, on {len(ratios)}.")


if __name__ == "__main__":
    main()
