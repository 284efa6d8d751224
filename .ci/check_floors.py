"""Checks that each part of the library includes only itself and the parts on lower floors."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FLOORS = [
    "core",
    "linalg",
    "kkt cones prox smooth structure",
    "autodiff presolve optimality",
    "io active_set",
    "interior_point newton descent multipliers admm pdhg simplex",
    "solver",
    "models explain",
    "c cli python mpi",
]
FLOOR_OF = {part: floor for floor, parts in enumerate(FLOORS, 1) for part in parts.split()}
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)


def includes(folder: Path) -> Iterator[tuple[Path, str]]:
    for path in sorted(folder.rglob("*.[ch]pp")):
        for header in INCLUDE.findall(path.read_text()):
            yield path.relative_to(ROOT), header


def faults() -> Iterator[str]:
    for path, header in includes(ROOT / "lib"):
        part, used = path.parts[1], header.split("/")[0]
        if part not in FLOOR_OF:
            yield f"{path}: the part '{part}' has no floor"
        elif used == "..":
            yield f"{path}: name {header} from lib/"
        elif used != part and FLOOR_OF.get(used, 0) >= FLOOR_OF[part]:
            yield f"{path}: floor {FLOOR_OF[part]} includes {header}, on floor {FLOOR_OF[used]}"
    for path, header in includes(ROOT / "include"):
        standard = re.fullmatch(r"[a-z_]+", header)
        own_mpi = header == "mpi.h" and path.name == "mpi.hpp"
        if not (standard or own_mpi or header.startswith(("saddle/", "Eigen/"))):
            yield f"{path}: a public header includes {header}"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
