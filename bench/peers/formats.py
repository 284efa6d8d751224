"""The race's own readers of MPS, CBF and SDPA files, so that no solver's reader is trusted."""

import gzip
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from problems import Cone, Conic, Nonlinear, Problem, Quadratic

NO_BOUND = 1e20
FIXED_FIELDS = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)]

Entry = tuple[int, int, float]


def suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def is_problem(path: Path) -> bool:
    return suffix(path) in READERS


def read_text(path: Path) -> str:
    data = path.read_bytes()
    return (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode("latin-1")


def read(path: Path) -> Problem:
    return READERS[suffix(path)](read_text(path))


def sparse(entries: list[Entry], rows: int, columns: int) -> sp.csc_matrix:
    i, j, values = zip(*entries) if entries else ((), (), ())
    return sp.csc_matrix((values, (i, j)), shape=(rows, columns), dtype=float)


def mps_sections(text: str, fixed: bool) -> dict[str, list[list[str]]]:
    sections: dict[str, list[list[str]]] = {}
    records: list[list[str]] = []
    for line in text.splitlines():
        words = line.split()
        if not words or line[0] == "*":
            continue
        if not line[0].isspace():
            records = sections[words[0].upper()] = [words[1:]] if words[0] == "OBJSENSE" else []
        elif fixed:
            records.append([word for a, b in FIXED_FIELDS if (word := line[a:b].strip())])
        else:
            records.append(words)
    return sections


def row_values(records: list[list[str]]) -> Iterator[tuple[str, float]]:
    """The pairs of RHS or RANGES, whose lines may or may not begin with the name of a set."""
    for words in records:
        for k in range(len(words) % 2, len(words), 2):
            yield words[k], float(words[k + 1])


def mps_bounds(records: list[list[str]], column: dict[str, int]) -> tuple[np.ndarray, np.ndarray]:
    lb, ub = np.zeros(len(column)), np.full(len(column), np.inf)
    has_lower = set()
    for kind, *words in records:
        if kind in ("UP", "LO", "FX"):
            j, lower = column[words[-2]], float(words[-1])
            upper = lower
        elif kind in ("FR", "MI", "PL"):
            j, lower, upper = column[words[min(1, len(words) - 1)]], -np.inf, np.inf
        else:
            raise ValueError(f"the bound type {kind} is not continuous")
        if kind not in ("UP", "PL"):
            lb[j] = lower
            has_lower.add(j)
        if kind not in ("LO", "MI"):
            ub[j] = upper
        if kind == "UP" and upper < 0 and j not in has_lower:
            lb[j] = -np.inf
    return lb, ub


def read_mps(text: str) -> Quadratic:
    sections = mps_sections(text, fixed=False)
    spaces_in_names = any(len(words) > 2 for words in sections["ROWS"]) or any(
        len(words) not in (3, 5) for words in sections["COLUMNS"]
    )
    if spaces_in_names:
        sections = mps_sections(text, fixed=True)
    known = "NAME OBJSENSE ROWS COLUMNS RHS RANGES BOUNDS QUADOBJ QMATRIX ENDATA"
    if unknown := sections.keys() - known.split():
        raise ValueError(f"the race does not read {', '.join(unknown)}")

    row = {name: i for i, (_, name) in enumerate(sections["ROWS"])}
    kinds = np.array([kind for kind, _ in sections["ROWS"]])
    column: dict[str, int] = {}
    entries = []
    for words in sections["COLUMNS"]:
        j = column.setdefault(words[0], len(column))
        entries.append((row[words[1]], j, float(words[2])))
        if len(words) == 5:
            entries.append((row[words[3]], j, float(words[4])))
    n = len(column)
    rows = sparse(entries, len(row), n).tocsr()

    rhs = np.zeros(len(row))
    for name, value in row_values(sections.get("RHS", [])):
        rhs[row[name]] = value
    l, u = np.where(kinds == "L", -np.inf, rhs), np.where(kinds == "G", np.inf, rhs)
    for name, value in row_values(sections.get("RANGES", [])):
        i = row[name]
        if kinds[i] == "L" or (kinds[i] == "E" and value < 0):
            l[i] = rhs[i] - abs(value)
        else:
            u[i] = rhs[i] + abs(value)
    lb, ub = mps_bounds(sections.get("BOUNDS", []), column)
    for bound in (l, u, lb, ub):
        bound[abs(bound) >= NO_BOUND] *= np.inf

    quadratic = sections.get("QUADOBJ", sections.get("QMATRIX", []))
    P = sparse([(column[i], column[j], float(value)) for i, j, value in quadratic], n, n)
    if "QUADOBJ" in sections:
        P = sp.csc_matrix(P + P.T - sp.diags(P.diagonal()))

    sense = [word for words in sections.get("OBJSENSE", []) for word in words]
    sign = -1.0 if sense and sense[0].startswith("MAX") else 1.0
    kept = kinds != "N"
    objective = np.flatnonzero(~kept)[:1]
    q, r = np.ravel(rows[objective].sum(axis=0)), -rhs[objective].sum()
    A = rows[kept].tocsc()
    return Quadratic(sign * P, sign * q, sign * r, A, l[kept], u[kept], lb, ub, sign)


def write_mps(path: Path, p: Quadratic) -> None:
    """Writes the problem as a minimization, in free format."""
    kinds = np.where(p.l == p.u, "E", np.where(np.isfinite(p.l), "G", "L"))
    rhs = np.minimum(np.where(kinds == "L", p.u, p.l), NO_BOUND)
    lines = ["NAME", "ROWS", " N cost", *(f" {kind} r{i}" for i, kind in enumerate(kinds))]
    lines.append("COLUMNS")
    for j, cost in enumerate(p.q):
        span = slice(p.A.indptr[j], p.A.indptr[j + 1])
        lines.append(f" x{j} cost {cost}")
        lines += (f" x{j} r{i} {value}" for i, value in zip(p.A.indices[span], p.A.data[span]))
    lines += ["RHS", f" rhs cost {-p.r}", *(f" rhs r{i} {value}" for i, value in enumerate(rhs))]
    ranged = np.flatnonzero((kinds == "G") & np.isfinite(p.u))
    lines += ["RANGES", *(f" range r{i} {p.u[i] - p.l[i]}" for i in ranged), "BOUNDS"]
    for j, (lower, upper) in enumerate(zip(p.lb, p.ub)):
        lines.append(f" LO bound x{j} {lower}" if lower > -np.inf else f" MI bound x{j}")
        if upper < np.inf:
            lines.append(f" UP bound x{j} {upper}")
    P = sp.tril(p.P, format="coo")
    if P.nnz:
        lines += ["QUADOBJ", *(f" x{j} x{i} {value}" for i, j, value in zip(P.row, P.col, P.data))]
    path.write_text("\n".join([*lines, "ENDATA\n"]))


def read_cbf(text: str) -> Conic:
    tokens = iter(re.sub(r"(?m)^#.*", "", text).split())

    def count() -> int:
        return int(next(tokens))

    def number() -> float:
        return float(next(tokens))

    def cone() -> Cone:
        kind, size = next(tokens), count()
        if power := re.fullmatch(r"@(\d+):POW", kind):
            first, second = weights[int(power[1])]
            if size == 3:
                return Cone("POW", size, first / (first + second))
        if kind not in ("F", "L=", "L+", "L-", "Q", "QR", "EXP"):
            raise ValueError(f"the race does not read the cone {kind} {size}")
        return Cone(kind, size)

    weights: list[list[float]] = []
    entries: list[Entry] = []
    c, b, r, sign = np.zeros(0), np.zeros(0), 0.0, 1.0
    cones: list[Cone] = []
    variable_cones: list[Cone] = []
    for keyword in tokens:
        match keyword:
            case "VER":
                count()
            case "OBJSENSE":
                sign = -1.0 if next(tokens) == "MAX" else 1.0
            case "POWCONES":
                kinds, _ = count(), count()
                weights = [[number() for _ in range(count())] for _ in range(kinds)]
            case "VAR":
                c, variable_cones = np.zeros(count()), [cone() for _ in range(count())]
            case "CON":
                b, cones = np.zeros(count()), [cone() for _ in range(count())]
            case "OBJBCOORD":
                r = number()
            case "OBJACOORD" | "BCOORD":
                for i, value in [(count(), number()) for _ in range(count())]:
                    (b if keyword == "BCOORD" else c)[i] = value
            case "ACOORD":
                entries = [(count(), count(), number()) for _ in range(count())]
            case _:
                raise ValueError(f"the race does not read {keyword}")
    A = sparse(entries, len(b), len(c))
    return Conic(sign * c, sign * r, A, b, cones, variable_cones, sign)


def sdpa_positions(cones: list[Cone], table: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where the rows (block, i, j, value) of an SDPA table lie once packed, and their values."""
    block, i, j = table[:, :3].T.astype(int) - 1
    low, high = np.minimum(i, j), np.maximum(i, j)
    starts = np.cumsum([0] + [cone.size for cone in cones])
    square = np.array([cone.kind == "PSD" for cone in cones])
    positions = starts[block] + low + square[block] * (high * (high + 1) // 2)
    return positions, table[:, 3] * np.where(i == j, 1, np.sqrt(2))


def read_sdpa(text: str) -> Conic:
    """minimize cᵀx subject to Σ xᵢFᵢ − F₀ ⪰ 0."""
    text = re.sub(r'(?m)^["*].*', "", text).translate(str.maketrans(",(){}", "     "))
    lines = [words for line in text.splitlines() if (words := line.split())]
    m, blocks = int(lines[0][0]), int(lines[1][0])
    orders = [int(word) for word in lines[2][:blocks]]
    cones = [Cone("PSD", k * (k + 1) // 2) if k > 0 else Cone("L+", -k) for k in orders]
    numbers = np.array([word for words in lines[3:] for word in words], float)
    table = numbers[m:].reshape(-1, 5)
    positions, values = sdpa_positions(cones, table[:, 1:])
    shape = (sum(cone.size for cone in cones), m + 1)
    F = sp.csc_matrix((values, (positions, table[:, 0].astype(int))), shape=shape)
    return Conic(numbers[:m], 0.0, F[:, 1:], -F[:, 0].toarray().ravel(), cones, [Cone("F", m)])


READERS: dict[str, Callable[[str], Problem]] = {
    ".mps": read_mps,
    ".qps": read_mps,
    ".cbf": read_cbf,
    ".dat-s": read_sdpa,
    ".nl": lambda text: Nonlinear(text.encode("latin-1")),
}
