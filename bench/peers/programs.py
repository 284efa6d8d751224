"""The peers that are programs. Reading and writing their files is off the clock."""

import os
import re
import subprocess
import time
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import formats
import nonlinear
import numpy as np
from problems import Answer, Conic, Nonlinear, matrix_order, pack
from task import Solve, Task, measured

# SDPA's defaults, but for the tolerances, the digits, and its limits of ±1e5 on the objective.
SDPA_PARAMETERS = "100 {0} 1e2 2 -1e20 1e20 0.1 0.2 0.9 {0} %+.16e NOPRINT %+.16e %+.16e "


def environment(task: Task) -> dict[str, str]:
    threads = str(task.threads)
    return os.environ | {"OMP_NUM_THREADS": threads, "OPENBLAS_NUM_THREADS": threads}


def enter_csdp(task: Task) -> Solve:
    """The clock stops when CSDP prints its verdict."""
    p = task.problem
    assert isinstance(p, Conic)
    (task.folder / "problem").write_text(formats.read_text(task.path))
    tolerances = "".join(f"{name}={task.tol}\n" for name in ("axtol", "atytol", "objtol"))
    (task.folder / "param.csdp").write_text(tolerances)
    command = measured(["stdbuf", "-oL", "csdp", "problem", "solution"], task)
    # Its primal is the file's dual, and 3 is a partial success.
    statuses = {0: "optimal", 1: "unbounded", 2: "infeasible", 3: "optimal"}

    def solve() -> Answer:
        began = time.perf_counter()
        with subprocess.Popen(
            command, cwd=task.folder, env=environment(task), stdout=subprocess.PIPE, text=True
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


def enter_sdpa(task: Task) -> Solve:
    p = task.problem
    assert isinstance(p, Conic)
    (task.folder / "problem").write_text(formats.read_text(task.path))
    (task.folder / "parameters").write_text(SDPA_PARAMETERS.format(task.tol).replace(" ", " .\n"))
    command = ["sdpa", "-ds", "problem", "-o", "solution", "-p", "parameters"]
    command = measured([*command, "-numThreads", task.threads], task)
    # The check decides about a point that is feasible, with a gap that SDPA could not close.
    statuses = {"pdOPT": "optimal", "pdFEAS": "optimal"}
    statuses |= {"pINF_dFEAS": "infeasible", "dUNBD": "infeasible"}
    statuses |= {"pFEAS_dINF": "unbounded", "pUNBD": "unbounded"}

    def solve() -> Answer:
        (task.folder / "solution").unlink(missing_ok=True)
        subprocess.run(command, cwd=task.folder, env=environment(task), capture_output=True)
        text = (task.folder / "solution").read_text()

        def field(name: str) -> str:
            return re.findall(rf"\b{name} *= *(\S+)", text)[-1]

        def numbers(name: str) -> np.ndarray:
            part = re.findall(rf"{name} =([-+.,{{}}\de\s]*)", text)[-1]
            return np.array(re.findall(r"[-+][-+.\de]+", part), float)

        rest, blocks = numbers("yMat"), []
        for cone in p.cones:
            order = matrix_order(cone.size)
            block, rest = np.split(rest, [order**2 if cone.kind == "PSD" else cone.size])
            blocks.append(pack(block.reshape(order, order)) if cone.kind == "PSD" else block)
        phase = field("phase.value")
        answer = Answer(statuses.get(phase, phase), numbers("xVec"), np.concatenate(blocks))
        seconds = float(field("total time")) - float(field("read time"))
        return replace(answer, iterations=int(field("Iteration")), seconds=seconds)

    return solve


def enter_ipopt(task: Task) -> Solve:
    """The Ipopt and MUMPS of the casadi wheel, with the AMPL Solver Library's derivatives."""
    assert isinstance(task.problem, Nonlinear)
    casadi = find_spec("casadi")
    assert casadi and casadi.origin
    library = Path(casadi.origin).with_name("libipopt.so")
    file = task.folder / "problem.nl"
    file.write_bytes(task.problem.content)
    command = measured([nonlinear.PEER, "solve", file, library, task.tol, task.time_limit], task)
    # Ipopt's return codes. The check decides about a point that is only "acceptable".
    statuses = {0: "optimal", 1: "optimal", 2: "locally_infeasible", -1: "iteration_limit"}

    def solve() -> Answer:
        (code, iterations, seconds), x, y, z = nonlinear.vectors_from(command, environment(task))
        status = statuses.get(int(code), f"code {code:.0f}")
        return Answer(status, x, y, z, int(iterations), seconds)

    return solve
