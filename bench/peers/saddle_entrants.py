"""Saddle in a race: as a library, as a program, and as the program of another build."""

import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from problems import Answer, Conic, Problem, Quadratic, matrix_order, pack
from task import Solve, Task, measured, timed

# Every other flag is its option's name, with hyphens.
SHORT_FLAGS = {
    "factorizer": "factorization.factorizer",
    "ordering": "factorization.ordering",
    "kkt-form": "factorization.form",
}


def keywords_of(flags: list[str]) -> dict[str, Any]:
    """The program's flags, as the keywords of `saddle.solve`."""
    from saddle._core import option_names

    names = {name.replace(".", "-").replace("_", "-"): name for name in option_names()}
    names |= SHORT_FLAGS
    keywords: dict[str, Any] = {}
    for setting in " ".join(["", *flags]).split(" --")[1:]:
        flag, _, text = setting.replace("=", " ").partition(" ")
        if flag.removeprefix("no-") not in names:
            raise ValueError(f"--{flag} is no option of the library; race `program` instead")
        try:
            value = json.loads(text) if text else not flag.startswith("no-")
        except ValueError:
            value = text
        group, _, key = names[flag.removeprefix("no-")].rpartition(".")
        (keywords.setdefault(group, {}) if group else keywords)[key] = value
    return keywords


def read_answer(path: Path, problem: Problem) -> Answer:
    file = json.loads(path.read_text())
    x, y, z = (np.array(file.get(key, []), float) for key in "xyz")
    if file.get("Y") and isinstance(problem, Conic):
        blocks = []
        for cone, values in zip(problem.cones, file["Y"]):
            block = np.array(values, float)
            order = matrix_order(cone.size)
            blocks.append(pack(block.reshape(order, order)) if cone.kind == "PSD" else block)
        y = np.concatenate(blocks)
    return Answer(file["status"], x, y, z, file["iterations"], file["seconds"])


def quadratic_program(p: Quadratic) -> Any:
    import saddle

    P = p.P if p.P.nnz else None
    return saddle.QuadraticProgram(P=P, q=p.q, r=p.r, A=p.A, l=p.l, u=p.u, lb=p.lb, ub=p.ub)


def enter_library(task: Task) -> Solve:
    """The clock is around `saddle.solve`, so it includes the binding's copies."""
    import saddle

    p, output = task.problem, task.folder / "solution.json"
    options: Any = {"tol": task.tol, "time_limit": task.time_limit, "threads": task.threads}
    options |= keywords_of(task.flags)
    if isinstance(p, Quadratic):
        qp = quadratic_program(p)
        return timed(
            lambda: saddle.solve(qp, **options),
            lambda r: Answer(r.status, r.x, r.y, r.z, r.iterations),
        )
    file = saddle.read_problem(task.path)

    def in_terms_of_file(result: saddle.Result) -> Answer:
        saddle.write_solution(output, file, result)
        return read_answer(output, p)

    return timed(lambda: saddle.solve(file.problem, **options), in_terms_of_file)


def enter_build(program: Path | str, flags: list[str], task: Task) -> Solve:
    output = task.folder / "solution.json"
    command: list[Any] = [program, "solve", task.path, "--quiet", "--solution", output, *flags]
    settings = {"--tol": task.tol, "--time-limit": task.time_limit, "--threads": task.threads}
    for flag, value in settings.items():
        command += [] if flag in flags else [flag, value]

    def solve() -> Answer:
        output.unlink(missing_ok=True)
        run = subprocess.run(measured(command, task), capture_output=True, text=True)
        if not output.exists():
            raise RuntimeError(f"exit {run.returncode}: {run.stderr.strip()}")
        return read_answer(output, task.problem)

    return solve


def enter_program(task: Task) -> Solve:
    return enter_build(task.saddle, task.flags, task)


def enter_baseline(task: Task) -> Solve:
    return enter_build(task.baseline[0], task.baseline[1:], task)
