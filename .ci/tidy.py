"""Runs clang-tidy, with Clang's own warnings, on the units of a configured build.

usage: tidy.py BUILD [PATTERN]

Most of the time goes into walking Eigen, once for each unit. So templates are parsed only where
they are used, and the examples, which are many and small, are checked as one unit.
"""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TIDY = ["clang-tidy-16", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
TIDY += ["--checks=clang-diagnostic-*", "--extra-arg=-fdelayed-template-parsing"]
SMALL_PROGRAMS = ["docs/examples/*.cpp", "tests/consumer/project/*.cpp"]


def join_programs(programs: list[Path], unit: Path) -> list[str]:
    """Writes a unit with each program in a namespace of its own, and returns its command."""
    includes = {i for path in programs for i in re.findall("(?m)^#include.*", path.read_text())}
    bodies = (f'namespace program_{k} {{\n#include "{path}"\n}}' for k, path in enumerate(programs))
    unit.write_text("\n".join([*sorted(includes), *bodies, ""]))
    found = subprocess.check_output(["pkg-config", "--cflags", "eigen3", "ompi-cxx"], text=True)
    flags = ["-std=c++20", "-DOMPI_SKIP_MPICXX", "-DEIGEN_MAX_ALIGN_BYTES=64", f"-I{ROOT}/include"]
    flags += found.replace("-I", "-isystem").split()
    # In a namespace, `main` loses its right to end with no return.
    return [*TIDY, str(unit), "--", *flags, "-Wall", "-Wextra", "-Wpedantic", "-Wno-return-type"]


def commands(build: Path) -> list[list[str]]:
    entries = json.loads((build / "compile_commands.json").read_text())
    small = sorted(path for pattern in SMALL_PROGRAMS for path in ROOT.glob(pattern))
    units = sorted({Path(entry["file"]).resolve() for entry in entries} - set(small))
    joined = join_programs(small, build / "units/examples.cpp")
    return [joined, *([*TIDY, "-p", str(build), str(unit)] for unit in units)]


def passes(command: list[str]) -> bool:
    run = subprocess.run(command, capture_output=True, text=True)
    if run.returncode != 0:
        print(run.stdout or run.stderr, flush=True)
    return run.returncode == 0


def main(build: str, pattern: str = "") -> int:
    chosen = [command for command in commands(Path(build)) if re.search(pattern, " ".join(command))]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = list(pool.map(passes, chosen))
    print(f"clang-tidy: {sum(verdicts)} of {len(verdicts)} units are clean")
    return 0 if verdicts and all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
