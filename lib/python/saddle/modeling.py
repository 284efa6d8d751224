"""Nonlinear programs written as formulas. NumPy's functions, such as np.sin, take expressions."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import Expression, InputError, ModelBase, Relation


class Model(ModelBase):
    """Variables, constraints and an objective. Saddle finds the derivatives."""

    def variables(
        self,
        shape: int | tuple[int, ...],
        *,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        start: ArrayLike = 0.0,
        name: str = "",
    ) -> NDArray[np.object_]:
        """An array of new variables. They take their places in x in row-major order."""
        added = np.empty(shape, dtype=object)
        low, high, first = (_spread(part, added.shape) for part in (lower, upper, start))
        for at in np.ndindex(added.shape):
            added[at] = self.variable(
                lower=low.item(at),
                upper=high.item(at),
                start=first.item(at),
                name=_indexed(name, at),
            )
        return added

    def constrain(
        self,
        body: Relation | Expression | NDArray[np.object_],
        *,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        name: str = "",
    ) -> int | NDArray[np.intp]:
        """Adds a comparison, or lower ≤ body ≤ upper entry by entry. Returns the indices in y."""
        if isinstance(body, Relation) != (lower is None and upper is None):
            raise InputError("constrain takes a comparison, or expressions with lower or upper")
        if isinstance(body, Relation):
            return self._constrain(body, name)
        bodies = np.asarray(body, dtype=object)
        low = _spread(-np.inf if lower is None else lower, bodies.shape)
        high = _spread(np.inf if upper is None else upper, bodies.shape)
        rows = np.empty(bodies.shape, dtype=np.intp)
        for at in np.ndindex(bodies.shape):
            rows[at] = self._constrain(
                Relation(low.item(at), bodies.item(at), high.item(at)), _indexed(name, at)
            )
        return rows if rows.ndim else int(rows)


def _spread(values: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float64]:
    try:
        return np.broadcast_to(np.asarray(values, dtype=np.float64), shape)
    except (TypeError, ValueError) as error:
        raise InputError(f"bounds and starts must be numbers of shape {shape}: {error}") from None


def _indexed(name: str, at: tuple[int, ...]) -> str:
    return f"{name}[{','.join(map(str, at))}]" if name and at else name
