"""Saddle: large sparse optimization. `saddle.cvxpy` has a solver for CVXPY."""

import importlib
from typing import Any

from . import functions
from ._core import (
    Basis,
    Error,
    Explanation,
    Expression,
    FileError,
    FitResult,
    Function,
    InputError,
    Inspection,
    Iteration,
    LinearModel,
    Point,
    ProblemFile,
    Relation,
    Result,
    Solver,
    Structure,
    __version__,
    check_prox,
    explain,
    find_structure,
    fit,
    if_else,
    inspect,
    pack_symmetric,
    read_basis,
    read_dataset,
    read_decomposition,
    read_model,
    read_problem,
    solve,
    unpack_symmetric,
    write_basis,
    write_model,
    write_picture,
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
from .separable import ConsensusBlock, ConsensusProblem, SharingBlock, SharingProblem, SplitProblem

__all__ = [
    "Basis",
    "Cone",
    "ConeProgram",
    "ConsensusBlock",
    "ConsensusProblem",
    "Dataset",
    "Error",
    "Explanation",
    "Expression",
    "FileError",
    "FitResult",
    "Function",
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
    "SharingBlock",
    "SharingProblem",
    "Solver",
    "SplitProblem",
    "Structure",
    "__version__",
    "check_prox",
    "explain",
    "find_structure",
    "fit",
    "functions",
    "if_else",
    "inspect",
    "pack_symmetric",
    "read_basis",
    "read_dataset",
    "read_decomposition",
    "read_model",
    "read_problem",
    "solve",
    "unpack_symmetric",
    "write_basis",
    "write_model",
    "write_picture",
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
