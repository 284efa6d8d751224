"""The keywords that `solve`, `Solver` and `fit` take. They mean what they do in C++."""

from collections.abc import Callable, Sequence
from typing import Literal, TypedDict

from numpy.typing import ArrayLike

from ._core import Basis, Iteration, Point


class Start(TypedDict, total=False):
    x: ArrayLike
    y: ArrayLike
    z: ArrayLike
    w: ArrayLike
    v: ArrayLike


class FactorizationOptions(TypedDict, total=False):
    factorizer: Literal[
        "automatic", "supernodal", "scalar", "cholmod-simplicial", "cholmod-supernodal"
    ]
    ordering: Literal["automatic", "amd", "nested-dissection", "natural", "minimum-fill"]
    form: Literal["automatic", "full", "condensed"]


class DecompositionOptions(TypedDict, total=False):
    variable_blocks: Sequence[int]  # from 0, or -1 for linking
    row_blocks: Sequence[int]
    blocks: int


class InteriorPointOptions(TypedDict, total=False):
    max_correctors: int | None
    start_steps: int | None
    barrier_update: Literal["adaptive", "monotone"]
    initial_barrier: float | None


class AdmmOptions(TypedDict, total=False):
    initial_penalty: float | None
    adaptive_penalty: bool
    relaxation: float | None
    dual_step: float
    acceleration_memory: int


class NewtonOptions(TypedDict, total=False):
    step: Literal["automatic", "ldlt", "schur-complement", "augmented-schur", "conjugate-gradient"]


class AugmentedLagrangianOptions(TypedDict, total=False):
    initial_penalty: float | None
    penalty_growth: float
    required_decrease: float
    inner_solver: Literal["automatic", "newton", "lbfgs"]


class UzawaOptions(TypedDict, total=False):
    step: float | None
    strong_convexity: float | None


class DescentOptions(TypedDict, total=False):
    line_search: Literal["automatic", "backtracking", "strong-wolfe", "exact"]
    memory: int
    accelerate: bool
    step: float | None
    batch_size: int
    seed: int
    variance_reduction: bool


class Options(TypedDict, total=False):
    method: str
    tol: float | None  # sets both of the next two
    abs_tol: float | None
    rel_tol: float | None
    time_limit: float
    max_iterations: int | None
    memory_limit: float | str
    threads: int
    log: Callable[[str], object] | None
    on_iteration: Callable[[Iteration], bool | None] | None  # False ends the solve
    start: Point | Start | None
    warm_start: bool
    presolve: bool
    polish: bool | None
    decompose: bool
    decomposition: DecompositionOptions
    crossover: bool
    start_basis: Basis | None
    chordal: bool | None
    factorization: FactorizationOptions
    interior_point: InteriorPointOptions
    admm: AdmmOptions
    newton: NewtonOptions
    augmented_lagrangian: AugmentedLagrangianOptions
    uzawa: UzawaOptions
    descent: DescentOptions
