"""Saddle: large sparse optimization. `saddle.cvxpy` has a solver for CVXPY."""

import importlib
from typing import Any

from ._core import (
    Error,
    Explanation,
    Expression,
    FileError,
    FitResult,
    InputError,
    Inspection,
    Iteration,
    LinearModel,
    Point,
    ProblemFile,
    Relation,
    Result,
    Solver,
    __version__,
    explain,
    fit,
    if_else,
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
from .modeling import Model
from .options import Options
from .problems import (
    Cone,
    ConeProgram,
    Dataset,
    NonlinearProgram,
    QuadraticConstraint,
    QuadraticProgram,
)

__all__ = [
    "Cone",
    "ConeProgram",
    "Dataset",
    "Error",
    "Explanation",
    "Expression",
    "FileError",
    "FitResult",
    "InputError",
    "Inspection",
    "Iteration",
    "LinearModel",
    "Model",
    "NonlinearProgram",
    "Options",
    "Point",
    "ProblemFile",
    "QuadraticConstraint",
    "QuadraticProgram",
    "Relation",
    "Result",
    "Solver",
    "__version__",
    "explain",
    "fit",
    "if_else",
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


def __getattr__(name: str) -> Any:
    """Imports `saddle.cvxpy` and `saddle.minimize` on first use, since they are slow to load."""
    if name == "cvxpy":
        return importlib.import_module("saddle.cvxpy")
    if name == "minimize":
        return importlib.import_module("saddle._scipy").minimize
    raise AttributeError(f"module 'saddle' has no attribute {name!r}")
