"""Problems made of blocks, which `solve` takes apart by ADMM. An omitted function is zero."""

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

from ._core import Function
from .problems import Matrix


@dataclass(kw_only=True, eq=False)
class SplitProblem:
    """minimize f(x) + g(z) subject to Ax + Bz = c. By default A = I, B = -I and c = 0."""

    f: Function | None = None
    g: Function | None = None
    A: "Matrix | None" = None
    B: "Matrix | None" = None
    c: ArrayLike | None = None
    size: int = 0  # of c, where nothing else gives it


@dataclass(eq=False)
class ConsensusBlock:
    f: Function | None = None
    variables: Sequence[int] = ()  # the entries of x that f sees; by default all


@dataclass(eq=False)
class ConsensusProblem:
    """minimize Σ fᵢ(x) + g(x), where each fᵢ may see only some of x."""

    blocks: Sequence[ConsensusBlock] = ()
    g: Function | None = None
    size: int = 0  # of x, where nothing else gives it


@dataclass(eq=False)
class SharingBlock:
    f: Function | None = None
    A: "Matrix | None" = None  # by default the identity


@dataclass(eq=False)
class SharingProblem:
    """minimize Σ fᵢ(xᵢ) + g(Σ Aᵢxᵢ). The result's x holds the xᵢ, block after block."""

    blocks: Sequence[SharingBlock] = ()
    g: Function | None = None
    size: int = 0  # of the total, where nothing else gives it
