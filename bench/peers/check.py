"""The one check of every answer in a race. It shares no code with any solver.

An optimum must meet each row, cone and stationarity equation to `tol` times one plus the size of
its own terms, and so must its duality gap. A proof must hold to PROOF_TOL times its margin.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from problems import Answer, Cone, Conic, Quadratic, Vector, unpack

PROOF_TOL = 1e-6

# Each condition has a name, and whether it holds. Comparisons are written so that NaN fails them.
Conditions = Iterator[tuple[str, bool | np.bool_]]


def fault(problem: Quadratic | Conic, answer: Answer, tol: float) -> str | None:
    """The first condition of the answer's claim that does not hold, if there is one."""
    m, n = problem.A.shape
    parts = {"x": n} if answer.status == "unbounded" else {"y": m}
    if answer.status == "optimal":
        parts |= {"x": n, "z": n} if isinstance(problem, Quadratic) else {"x": n}
    for name, size in parts.items():
        vector = getattr(answer, name)
        if vector.shape != (size,) or not np.isfinite(vector).all():
            return f"no {name}"
    with np.errstate(all="ignore"):
        if isinstance(problem, Quadratic):
            conditions = quadratic_conditions(problem, answer, tol)
        else:
            conditions = conic_conditions(problem, answer, tol)
        return next((name for name, holds in conditions if not holds), None)


def objective(p: Quadratic | Conic, x: Vector) -> float:
    """In the file's own sense."""
    value = x @ (p.P @ x / 2 + p.q) if isinstance(p, Quadratic) else p.c @ x
    return float(p.sign * (value + p.r))


def agree(primal: float, dual: float, tol: float) -> bool:
    return abs(primal - dual) <= tol * (1 + max(abs(primal), abs(dual)))


def within(v: Vector, lower: Vector, upper: Vector, slack: Vector | float) -> np.bool_:
    return np.all((lower - slack <= v) & (v <= upper + slack))


def priced(y: Vector, lower: Vector, upper: Vector) -> tuple[Vector, float]:
    """The multipliers that have a bound to lean on, and the value of those bounds."""
    bound = np.where(y > 0, upper, lower)
    finite = np.isfinite(bound)
    return np.where(finite, y, 0.0), float(y[finite] @ bound[finite])


def quadratic_conditions(p: Quadratic, answer: Answer, tol: float) -> Conditions:
    x = answer.x
    if answer.status == "unbounded":
        slack = -PROOF_TOL * float(p.q @ x)
        l, u, lb, ub = (np.where(np.isfinite(b), 0.0, b) for b in (p.l, p.u, p.lb, p.ub))
        yield "descent", slack > 0 and np.all(abs(p.P @ x) <= slack)
        yield "ray", within(p.A @ x, l, u, slack) and within(x, lb, ub, slack)
        return

    y, row_value = priced(answer.y, p.l, p.u)
    pull = p.A.T @ y
    if answer.status == "infeasible":
        z, bound_value = priced(-pull, p.lb, p.ub)
        slack = -PROOF_TOL * (row_value + bound_value)
        yield "proof", np.any(p.lb > p.ub) or (slack > 0 and np.all(abs(pull + z) <= slack))
        return

    z, bound_value = priced(answer.z, p.lb, p.ub)
    magnitudes, Px = abs(p.A), p.P @ x
    yield "rows", within(p.A @ x, p.l, p.u, tol * (1 + magnitudes @ abs(x)))
    yield "bounds", within(x, p.lb, p.ub, tol * (1 + abs(x)))
    terms = abs(p.P) @ abs(x) + abs(p.q) + magnitudes.T @ abs(y) + abs(z)
    yield "stationarity", np.all(abs(Px + p.q + pull + z) <= tol * (1 + terms))
    dual = p.r - float(x @ Px) / 2 - row_value - bound_value
    yield "gap", agree(p.sign * objective(p, x), dual, tol)


def near_cone(kind: str, v: np.ndarray, slack: np.ndarray, a: Vector, dual: bool) -> np.ndarray:
    """Whether each row of v is in the cone, after a step of `slack` towards its middle."""
    if kind in ("F", "L="):
        return np.array(True) if (kind == "F") != dual else abs(v) <= slack
    if kind in ("L+", "L-"):
        return (v if kind == "L+" else -v) >= -slack
    step = slack.max(axis=1)
    if kind == "PSD":
        return np.array([np.linalg.eigvalsh(unpack(block))[0] for block in v]) >= -step
    if kind == "Q":
        return np.linalg.norm(v[:, 1:], axis=1) <= v[:, 0] + step
    if kind == "QR":
        radius = np.hypot(np.linalg.norm(v[:, 2:], axis=1), (v[:, 0] - v[:, 1]) / np.sqrt(2))
        return radius <= (v[:, 0] + v[:, 1]) / np.sqrt(2) + step
    x, y, z = v[:, 0] + step, v[:, 1] + step, v[:, 2]
    if kind == "POW":
        x, y = (x / a, y / (1 - a)) if dual else (x, y)
        return (np.minimum(x, y) >= 0) & (abs(z) <= x**a * y ** (1 - a))
    z = z - step
    # (x, y, z) is in the dual exponential cone just when (e·x, −z, −y) is in the cone.
    x, y, z = (np.e * x, -z, -y) if dual else (x, y, z)
    return (np.minimum(x, y) > 0) & (z <= y * np.log(x / y))


def near_cones(cones: list[Cone], v: Vector, slack: Vector | float, dual: bool = False) -> bool:
    starts = np.cumsum([0] + [cone.size for cone in cones])
    exponents = np.array([cone.exponent for cone in cones])
    slack = np.broadcast_to(slack, v.shape)
    alike = defaultdict(list)
    for k, cone in enumerate(cones):
        alike[cone.kind, cone.size].append(k)
    for (kind, size), members in alike.items():
        rows = starts[members, None] + np.arange(size)
        if not near_cone(kind, v[rows], slack[rows], exponents[members], dual).all():
            return False
    return True


def conic_conditions(p: Conic, answer: Answer, tol: float) -> Conditions:
    x, y = answer.x, answer.y
    if answer.status == "unbounded":
        slack = -PROOF_TOL * float(p.c @ x)
        yield "descent", slack > 0
        yield "ray", near_cones(p.cones, p.A @ x, slack) and near_cones(p.variable_cones, x, slack)
    elif answer.status == "infeasible":
        slack = -PROOF_TOL * float(p.b @ y)
        yield "proof", slack > 0 and near_cones(p.cones, y, slack, dual=True)
        yield "proof", near_cones(p.variable_cones, -(p.A.T @ y), slack, dual=True)
    else:
        magnitudes = abs(p.A)
        yield "rows", near_cones(p.cones, p.A @ x + p.b, tol * (1 + magnitudes @ abs(x) + abs(p.b)))
        yield "variables", near_cones(p.variable_cones, x, tol * (1 + abs(x)))
        yield "multipliers", near_cones(p.cones, y, tol * (1 + abs(y)), dual=True)
        slacks = tol * (1 + magnitudes.T @ abs(y) + abs(p.c))
        yield "stationarity", near_cones(p.variable_cones, p.c - p.A.T @ y, slacks, dual=True)
        yield "gap", agree(p.sign * objective(p, x), p.r - float(p.b @ y), tol)
