"""Saddle: large sparse optimization. `saddle.cvxpy` has a solver for CVXPY."""

import importlib
from types import ModuleType

from ._core import (
    Error,
    Explanation,
    FileError,
    FitResult,
    InputError,
    Inspection,
    Iteration,
    LinearModel,
    Point,
    ProblemFile,
    Result,
    Solver,
    __version__,
    explain,
    fit,
    inspect,
    pack_symmetric,
    read_dataset,
    read_model,
    read_problem,
    solve,
    unpack_symmetric,
    write_model,
    write_problem,
    write_solution,
)
from .options import Options
from .problems import Cone, ConeProgram, Dataset, QuadraticConstraint, QuadraticProgram

__all__ = [
    "Cone",
    "ConeProgram",
    "Dataset",
    "Error",
    "Explanation",
    "FileError",
    "FitResult",
    "InputError",
    "Inspection",
    "Iteration",
    "LinearModel",
    "Options",
    "Point",
    "ProblemFile",
    "QuadraticConstraint",
    "QuadraticProgram",
    "Result",
    "Solver",
    "__version__",
    "explain",
    "fit",
    "inspect",
    "pack_symmetric",
    "read_dataset",
    "read_model",
    "read_problem",
    "solve",
    "unpack_symmetric",
    "write_model",
    "write_problem",
    "write_solution",
]


def __getattr__(name: str) -> ModuleType:
    """Imports `saddle.cvxpy` on first use, since CVXPY is optional and slow to load."""
    if name == "cvxpy":
        return importlib.import_module("saddle.cvxpy")
    raise AttributeError(f"module 'saddle' has no attribute {name!r}")
