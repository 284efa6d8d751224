from collections.abc import Callable, Sequence
from os import PathLike
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from typing_extensions import Unpack

from .options import DecompositionOptions, Options, Start
from .problems import Dataset, Matrix, NonlinearProgram, QuadraticProgram
from .separable import ConsensusProblem, SharingProblem, SplitProblem

_Array: TypeAlias = NDArray[np.float64]
_Path: TypeAlias = str | PathLike[str]
_Format: TypeAlias = Literal["automatic", "mps", "lp", "cbf", "sdpa", "nl", "smps"]
_Loss: TypeAlias = Literal["squared", "huber", "logistic", "hinge"]
_Status: TypeAlias = Literal[
    "optimal",
    "infeasible",
    "unbounded",
    "inaccurate",
    "iteration_limit",
    "time_limit",
    "cancelled",
    "nonconvex",
    "locally_infeasible",
    "out_of_memory",
]

_Kind: TypeAlias = Literal["row", "variable", "cone", "quadratic"]
_Side: TypeAlias = Literal["lower", "upper", "both"]
_Verdict: TypeAlias = Literal["undecided", "holds", "fails"]

__version__: str

class Error(Exception): ...
class InputError(Error, ValueError): ...
class FileError(Error, OSError): ...

class Point:
    x: _Array
    y: _Array
    z: _Array
    w: _Array
    v: _Array

class Residuals:
    primal: float
    dual: float
    gap: float

class Factorization:
    factorizer: str
    ordering: str
    form: str

class Choices:
    method: str
    abs_tol: float
    rel_tol: float
    threads: int
    factorization: Factorization

class Statistics:
    setup_seconds: float
    analysis_seconds: float
    factor_seconds: float
    solve_seconds: float
    verify_seconds: float
    analyses: int
    factorizations: int
    solves: int
    factor_nonzeros: int
    factor_flops: float

_BasisStatus: TypeAlias = Literal["basic", "lower", "upper", "zero"]

class Basis:
    def __init__(self, columns: Sequence[_BasisStatus], rows: Sequence[_BasisStatus]) -> None: ...
    @property
    def columns(self) -> list[_BasisStatus]: ...
    @property
    def rows(self) -> list[_BasisStatus]: ...

class Result(Point):
    status: _Status
    message: str
    objective: float
    residuals: Residuals
    iterations: int
    seconds: float
    choices: Choices
    statistics: Statistics
    feasible_x: _Array
    basis: Basis | None

class Iteration:
    number: int
    seconds: float
    objective: float
    residuals: Residuals
    step: float
    barrier: float
    penalty: float
    shift: float
    restoring: bool
    point: Point

_Operand: TypeAlias = Expression | float
_Problem: TypeAlias = QuadraticProgram | NonlinearProgram | ModelBase
_Separable: TypeAlias = SplitProblem | ConsensusProblem | SharingProblem

class Expression:
    def __init__(self, number: float) -> None: ...
    def value(self, x: ArrayLike) -> float: ...
    def __add__(self, other: _Operand) -> Expression: ...
    def __radd__(self, other: _Operand) -> Expression: ...
    def __sub__(self, other: _Operand) -> Expression: ...
    def __rsub__(self, other: _Operand) -> Expression: ...
    def __mul__(self, other: _Operand) -> Expression: ...
    def __rmul__(self, other: _Operand) -> Expression: ...
    def __truediv__(self, other: _Operand) -> Expression: ...
    def __rtruediv__(self, other: _Operand) -> Expression: ...
    def __pow__(self, other: _Operand) -> Expression: ...
    def __rpow__(self, other: _Operand) -> Expression: ...
    def __neg__(self) -> Expression: ...
    def __pos__(self) -> Expression: ...
    def __abs__(self) -> Expression: ...
    def __le__(self, other: _Operand) -> Relation: ...
    def __ge__(self, other: _Operand) -> Relation: ...
    def __eq__(self, other: _Operand) -> Relation: ...  # type: ignore[override]

class Relation:
    def __init__(self, lower: float, body: _Operand, upper: float) -> None: ...

def if_else(condition: Relation, then: _Operand, otherwise: _Operand) -> Expression: ...

class ModelBase:
    variable_count: int
    constraint_count: int
    start: _Array
    variable_names: list[str]
    row_names: list[str]
    def variable(
        self, *, lower: float = ..., upper: float = ..., start: float = ..., name: str = ...
    ) -> Expression: ...
    def _constrain(self, relation: Relation, name: str) -> int: ...
    def minimize(self, objective: _Operand) -> None: ...
    def maximize(self, objective: _Operand) -> None: ...

def solve(problem: _Problem | _Separable, **options: Unpack[Options]) -> Result: ...

class Solver:
    def __init__(self, problem: _Problem | _Separable, **options: Unpack[Options]) -> None: ...
    def solve(self, start: Point | Start | None = None) -> Result: ...
    def update(
        self,
        *,
        P: Matrix | None = None,
        q: ArrayLike | None = None,
        r: float | None = None,
        A: Matrix | None = None,
        l: ArrayLike | None = None,
        u: ArrayLike | None = None,
        lb: ArrayLike | None = None,
        ub: ArrayLike | None = None,
        G: Matrix | None = None,
        h: ArrayLike | None = None,
        c: ArrayLike | None = None,
    ) -> None: ...
    def set_options(self, **options: Unpack[Options]) -> None: ...

def option_names() -> list[str]: ...
def pack_symmetric(matrix: ArrayLike) -> _Array: ...
def unpack_symmetric(packed: ArrayLike) -> _Array: ...

class Stages:
    count: int
    scenarios: int
    first_stage_variables: int

class ProblemFile:
    problem: QuadraticProgram | ModelBase
    format: _Format
    warnings: list[str]
    stages: Stages
    decomposition: DecompositionOptions

def read_problem(
    path: _Path,
    *,
    format: _Format = ...,
    relax: bool = ...,
    compact_constraints: bool = ...,
    scenarios: int = ...,
    seed: int = ...,
) -> ProblemFile: ...
def write_problem(path: _Path, problem: QuadraticProgram, *, format: _Format = ...) -> None: ...
def write_solution(path: _Path, file: ProblemFile, result: Result) -> None: ...
def read_basis(path: _Path, problem: QuadraticProgram) -> Basis: ...
def write_basis(path: _Path, problem: QuadraticProgram, basis: Basis) -> None: ...

class Structure:
    variable_blocks: list[int]
    row_blocks: list[int]
    blocks: int
    linking_variables: int
    linking_rows: int
    useful: bool

def find_structure(
    problem: QuadraticProgram, **labels: Unpack[DecompositionOptions]
) -> Structure: ...
def read_decomposition(path: _Path, problem: QuadraticProgram) -> DecompositionOptions: ...
def write_picture(path: _Path, problem: QuadraticProgram, structure: Structure) -> None: ...

class Function:
    def __init__(
        self, prox: Callable[[_Array, float], ArrayLike], value: Callable[[_Array], float]
    ) -> None: ...
    def prox(self, v: ArrayLike, step: float = ...) -> _Array: ...
    def value(self, x: ArrayLike) -> float: ...

class ProxCheck:
    passed: bool
    message: str
    v: _Array
    step: float

def check_prox(
    function: Function,
    size: int,
    *,
    trials: int = ...,
    scale: float = ...,
    tolerance: float = ...,
    seed: int = ...,
) -> ProxCheck: ...
def builtin_function(name: str, *arguments: object) -> Function: ...

class Explanation:
    class Constraint:
        kind: _Kind
        index: int
        side: _Side
        bound: float
        name: str

    class BoundChange:
        constraint: Explanation.Constraint
        new_bound: float

    class Runaway:
        variable: int
        rate: float
        name: str

    class Binding:
        constraint: Explanation.Constraint
        shadow_price: float

    class CostRange:
        variable: int
        cost: float
        lowest: float
        highest: float
        name: str

    class BoundRange:
        constraint: Explanation.Constraint
        lowest: float
        highest: float

    class Range:
        part: str
        smallest: float
        largest: float

    result: Result
    conflict: list[Constraint]
    irreducible: bool
    repair: list[BoundChange]
    runaways: list[Runaway]
    binding: list[Binding]
    cost_ranges: list[CostRange]
    bound_ranges: list[BoundRange]
    ranges: list[Range]
    warnings: list[str]

def explain(problem: QuadraticProgram | ModelBase, **options: Unpack[Options]) -> Explanation: ...

class ActiveConstraint:
    kind: _Kind
    index: int
    side: _Side
    multiplier: float

class Inspection(Point):
    kind: str
    message: str
    objective: float
    residuals: Residuals
    multipliers_estimated: bool
    feasible: _Verdict
    kkt: _Verdict
    active: list[ActiveConstraint]
    complementarity: float
    strict_complementarity: _Verdict
    dual_value: float | None
    duality_gap: float | None
    licq: _Verdict
    slater: _Verdict
    second_order_necessary: _Verdict
    second_order_sufficient: _Verdict
    direction: _Array

def inspect(
    problem: _Problem,
    point: Point | Start,
    *,
    tol: float = ...,
    abs_tol: float = ...,
    rel_tol: float = ...,
    time_limit: float = ...,
    threads: int = ...,
) -> Inspection: ...

class LinearModel:
    loss: _Loss
    weights: _Array
    intercept: float
    classes: list[float]
    feature_names: list[str]
    class_names: list[str]
    def scores(self, X: Matrix) -> _Array: ...
    def predict(self, X: Matrix) -> _Array: ...

class FitResult(Result):
    model: LinearModel

def fit(
    data: Dataset,
    *,
    loss: _Loss = ...,
    l1: float = ...,
    l2: float = ...,
    intercept: bool = ...,
    huber_threshold: float = ...,
    blocks: int = ...,
    split: Literal["automatic", "rows", "columns"] = ...,
    **options: Unpack[Options],
) -> FitResult: ...
def read_dataset(
    path: _Path, *, first_index: int | None = ..., label: str = ..., features: Sequence[str] = ...
) -> Dataset: ...
def read_model(path: _Path) -> LinearModel: ...
def write_model(path: _Path, result: FitResult) -> None: ...
