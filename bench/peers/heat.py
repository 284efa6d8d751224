"""One solver on one problem, in a child process that can crash or be ended without harm."""

import contextlib
import csv
import os
import pickle
import re
import signal
from dataclasses import dataclass, replace
from pathlib import Path

import check
import nonlinear
from problems import Answer, Nonlinear
from solvers import ENTRANTS, OURS
from task import Task

# A peer whose claim fails the check tries again with its tolerance times each of these.
TIGHTENINGS = (1, 1e-1, 1e-2, 1e-4)
CLAIMS = ("optimal", "infeasible", "unbounded")
# For a program that heeds the limit itself to read its file and write its answer, off the clock.
FILE_SECONDS = {"program": 30, "baseline": 30, "ipopt": 5}


@dataclass
class Outcome:
    # solved; unsolved, as the solver says itself; unproved, for infeasible or unbounded with no
    # valid proof; rejected, for any other claim that fails the check; timeout; stopped, for a
    # peer that was given less than the whole time limit; or crashed.
    verdict: str
    seconds: float = float("nan")
    iterations: int = 0
    megabytes: float = float("nan")
    tol: float = float("nan")
    detail: str = ""
    claimed_seconds: float = float("nan")  # to its first claim, true or false
    limit: float = float("nan")  # the seconds that it was given


def reference(path: Path) -> dict[str, str]:
    """The file's row of the reference.tsv beside it: status, objective and tolerance."""
    table = path.parent / "reference.tsv"
    rows = csv.DictReader(table.read_text().splitlines() if table.exists() else [], delimiter="\t")
    return next((row for row in rows if row["file"] == path.name), {})


def judge(task: Task, answer: Answer, tol: float, known: dict[str, str]) -> tuple[str, str]:
    if answer.status not in CLAIMS:
        return "unsolved", answer.status
    if isinstance(task.problem, Nonlinear):
        if answer.status != "optimal":
            return "unsolved", answer.status
        fault = nonlinear.fault(task.problem, answer, tol, task.folder)
        return ("rejected", f"optimal: {fault}") if fault else ("solved", answer.status)
    if known.get("status", "") not in ("", answer.status):
        return "rejected", f"{answer.status}, but it is {known['status']}"
    if fault := check.fault(task.problem, answer, tol):
        return "rejected" if answer.status == "optimal" else "unproved", f"{answer.status}: {fault}"
    if answer.status == "optimal" and known.get("objective"):
        value, best = check.objective(task.problem, answer.x), float(known["objective"])
        if not check.agree(value, best, max(float(known["tolerance"]), 10 * tol)):
            return "rejected", f"optimal: objective {value:.8g}, not {best:.8g}"
    return "solved", answer.status


def resident_kilobytes(field: str) -> int:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def attempt(solver: str, task: Task, check_tol: float, known: dict[str, str]) -> Outcome:
    """Peak memory is a program's whole, or what a library adds to this process."""
    solve = ENTRANTS[solver].enter(task)
    peak_file = task.folder / "peak"
    peak_file.unlink(missing_ok=True)

    def solve_in_time() -> Answer:
        grace = FILE_SECONDS.get(solver, 0)
        signal.setitimer(signal.ITIMER_REAL, task.time_limit + grace)  # SIGALRM ends the process.
        answer = solve()
        signal.setitimer(signal.ITIMER_REAL, 0)
        return answer

    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    before = resident_kilobytes("VmRSS")
    answer = solve_in_time()
    grown = resident_kilobytes("VmHWM") - before
    kilobytes = int(peak_file.read_text()) if peak_file.exists() else grown
    seconds = answer.seconds
    if seconds >= task.time_limit:
        return Outcome("timeout", seconds, answer.iterations, kilobytes / 1024, task.tol)
    if answer.status in CLAIMS and seconds < task.repeat_below:
        seconds = min(seconds, solve_in_time().seconds, solve_in_time().seconds)
    verdict, detail = judge(task, answer, check_tol, known)
    outcome = Outcome(verdict, seconds, answer.iterations, kilobytes / 1024, task.tol, detail)
    return outcome if verdict == "unsolved" else replace(outcome, claimed_seconds=seconds)


def attempt_apart(solver: str, task: Task, check_tol: float, known: dict[str, str]) -> Outcome:
    reader, writer = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            os.setpgid(0, 0)
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            os.write(writer, pickle.dumps(attempt(solver, task, check_tol, known)))
        except Exception as error:
            os.write(writer, pickle.dumps(Outcome("crashed", detail=repr(error)[:200])))
        finally:
            os._exit(0)
    os.close(writer)
    try:
        with open(reader, "rb") as pipe:
            message = pipe.read()
    finally:
        # With the child go any programs that it started.
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child, signal.SIGKILL)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if message:
        return pickle.loads(message)
    if code == -signal.SIGALRM:
        return Outcome("timeout", task.time_limit, tol=task.tol)
    return Outcome("crashed", detail=f"exit {code}")


def run_heat(solver: str, task: Task, check_tol: float, known: dict[str, str]) -> Outcome:
    """Saddle has one try; a peer may have several, and gets the time of the last."""
    tries = []
    for factor in TIGHTENINGS:
        outcome = attempt_apart(solver, replace(task, tol=task.tol * factor), check_tol, known)
        tries.append(outcome)
        claimed_optimal = outcome.verdict == "rejected" and outcome.detail.startswith("optimal:")
        if solver in (*OURS, "baseline") or not claimed_optimal:
            break
    return replace(outcome, claimed_seconds=tries[0].claimed_seconds, limit=task.time_limit)
