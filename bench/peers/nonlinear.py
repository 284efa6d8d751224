"""The check of a local optimum of an .nl file, with the AMPL Solver Library's derivatives."""

import subprocess
from pathlib import Path

import check
import numpy as np
import scipy.sparse as sp
from problems import Answer, Nonlinear, Vector
from task import BUILD

PEER = BUILD / "bench" / "bench_nl_peer"


def vectors_from(
    command: list[str], environment: dict[str, str] | None = None, given: str = ""
) -> list[Vector]:
    """Runs bench/nl/nl_peer.cpp, which prints a vector on each line that starts with `=`."""
    run = subprocess.run(command, input=given, env=environment, capture_output=True, text=True)
    if run.returncode:
        raise RuntimeError(f"exit {run.returncode}: {run.stderr.strip()}")
    lines = (line.split() for line in run.stdout.splitlines())
    return [np.array(words[1:], float) for words in lines if words[:1] == ["="]]


def slackness(y: Vector, values: Vector, lower: Vector, upper: Vector) -> float:
    """The sum of each multiplier times the room that is left at its bound."""
    room = np.where(y > 0, upper - values, values - lower)[y != 0]
    return float(abs(y[y != 0]) @ np.maximum(room, 0))


def fault(problem: Nonlinear, answer: Answer, tol: float, folder: Path) -> str | None:
    """The first KKT condition that does not hold to `tol` times one plus its own terms."""
    file, x = folder / "problem.nl", answer.x
    file.write_bytes(problem.content)
    if not np.isfinite(np.r_[x, answer.y, answer.z]).all():
        return "no x"
    values = vectors_from([str(PEER), "evaluate", str(file)], given=" ".join(map(str, x)))
    if not values:
        return "undefined at x"
    (f,), gradient, c, rows, columns, entries, l, u, lb, ub = values
    J = sp.csr_matrix((entries, (rows.astype(int), columns.astype(int))), shape=(len(c), len(x)))
    y, z = check.priced(answer.y, l, u)[0], check.priced(answer.z, lb, ub)[0]
    terms = abs(gradient) + abs(J).T @ abs(y) + abs(z)
    # Ipopt gives no multiplier for a fixed variable, and any would do.
    stationary = (abs(gradient + J.T @ y + z) <= tol * (1 + terms)) | (lb == ub)
    conditions = {
        "rows": check.within(c, l, u, tol * (1 + abs(c) + abs(J) @ abs(x))),
        "bounds": check.within(x, lb, ub, tol * (1 + abs(x))),
        "stationarity": stationary.all(),
        "complementarity": slackness(y, c, l, u) + slackness(z, x, lb, ub) <= tol * (1 + abs(f)),
    }
    return next((name for name, holds in conditions.items() if not holds), None)
