"""What every entrant of a race is given, and what it returns."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from problems import Answer, Problem

BUILD = Path(os.environ.get("SADDLE_BUILD_DIR", Path(__file__).resolve().parents[2] / "build"))


@dataclass
class Task:
    problem: Problem
    path: Path
    folder: Path  # for scratch files
    tol: float
    time_limit: float
    threads: int
    saddle: Path  # the program
    flags: list[str]  # for Saddle, as the program takes them
    baseline: list[str] = field(default_factory=list)  # another build's program, and its flags
    repeat_below: float = 1.0  # a solve of fewer seconds is timed three times


Solve = Callable[[], Answer]


def timed(run: Callable[[], Any], answer: Callable[[Any], Answer]) -> Solve:
    def solve() -> Answer:
        began = time.perf_counter()
        result = run()
        seconds = time.perf_counter() - began
        return replace(answer(result), seconds=seconds)

    return solve


def measured(command: list[Any], task: Task) -> list[str]:
    """The command, run so that it leaves its peak memory in the task's folder."""
    return ["time", "--quiet", "-f%M", f"-o{task.folder / 'peak'}", *map(str, command)]
