"""Runs clang-tidy, with Clang's own warnings, on the units of a configured build.

usage: tidy.py BUILD [PATTERN]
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
TIDY += ["--checks=clang-diagnostic-*", "--extra-arg=-O0", "--extra-arg=-Wno-error"]
# Projects outside the build, and the flags that they need.
OUTSIDE = {"tests/consumer/project/*.cpp": ["eigen3", "ompi-cxx"]}


def commands(build: Path) -> list[list[str]]:
    entries = json.loads((build / "compile_commands.json").read_text())
    found = [[*TIDY, "-p", str(build), unit] for unit in sorted({e["file"] for e in entries})]
    for pattern, packages in OUTSIDE.items():
        flags = subprocess.check_output(["pkg-config", "--cflags", *packages], text=True)
        flags = flags.replace("-I", "-isystem") + f" -std=c++20 -DOMPI_SKIP_MPICXX -I{ROOT}/include"
        found += ([*TIDY, str(path), "--", *flags.split()] for path in ROOT.glob(pattern))
    return found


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
