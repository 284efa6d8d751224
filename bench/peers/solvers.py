"""The entrants of a race.

An entrant converts the problem to its solver's form, off the clock, and returns a function that
solves it from scratch, set-up included. Apart from tolerances, limits and threads, every solver
keeps its default settings.
"""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import NamedTuple

import formats
import libraries
import programs
import saddle_entrants
from problems import Nonlinear, Quadratic
from task import Solve, Task


class Entrant(NamedTuple):
    enter: Callable[[Task], Solve]
    kinds: set[str]  # of the problems that it takes
    package: str = ""  # what it needs from Python


CONVEX = {"lp", "qp", "cone", "sdp"}
ENTRANTS = {
    "saddle": Entrant(saddle_entrants.enter_library, CONVEX | {"nl"}, "saddle"),
    "program": Entrant(saddle_entrants.enter_program, CONVEX | {"nl"}),
    "baseline": Entrant(saddle_entrants.enter_baseline, CONVEX | {"nl"}),
    "piqp": Entrant(libraries.enter_piqp, {"lp", "qp"}, "piqp"),
    "hipo": Entrant(partial(libraries.enter_highs, "hipo"), {"lp", "qp"}, "highspy"),
    "ipx": Entrant(partial(libraries.enter_highs, "ipx"), {"lp"}, "highspy"),
    "simplex": Entrant(partial(libraries.enter_highs, "simplex"), {"lp"}, "highspy"),
    "clarabel": Entrant(libraries.enter_clarabel, CONVEX, "clarabel"),
    "osqp": Entrant(libraries.enter_osqp, {"lp", "qp"}, "osqp"),
    "scs": Entrant(libraries.enter_scs, CONVEX, "scs"),
    "pdlp": Entrant(libraries.enter_pdlp, {"lp"}, "ortools"),
    "csdp": Entrant(programs.enter_csdp, {"sdp"}),
    "sdpa": Entrant(programs.enter_sdpa, {"sdp"}),
    "ipopt": Entrant(programs.enter_ipopt, {"nl"}, "casadi"),
}
OURS = ("saddle", "program")
HIGHS_METHODS = ("hipo", "ipx", "simplex")
FIRST_ORDER = ("osqp", "scs", "pdlp")


def kind_of(task: Task) -> str:
    if isinstance(task.problem, Quadratic):
        return "qp" if task.problem.P.nnz else "lp"
    if isinstance(task.problem, Nonlinear):
        return "nl"
    return "sdp" if formats.suffix(task.path) == ".dat-s" else "cone"


def load(solvers: list[str]) -> None:
    """Imports once what each child process would otherwise import anew."""
    packages = {ENTRANTS["hipo" if name == "highs" else name].package for name in solvers} - {""}
    if missing := sorted(package for package in packages if not find_spec(package)):
        raise ImportError(f"these solvers need the Python packages {', '.join(missing)}")
    # OR-Tools and highspy cannot share a process, and of casadi only a library is used.
    apart = {"casadi", "ortools", "highspy"} if "ortools" in packages else {"casadi"}
    # Clarabel would import SciPy's LAPACK on the clock.
    for package in packages - apart | {"scipy.linalg"}:
        import_module(package)
