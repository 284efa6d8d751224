"""Races Saddle and HiGHS at reading a large free MPS file. Each gets the best of three.

Saddle's time is that of a whole `saddle solve --time-limit 0`, less the solve's own seconds.
"""

import argparse
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

import highspy
import numpy as np

PER_COLUMN = 8
BYTES_PER_COLUMN = 330


def write_problem(path: Path, columns: int) -> int:
    """A seeded LP whose entries are scattered over all the rows. Returns their number."""
    random = np.random.default_rng(1)
    band = columns // (2 * PER_COLUMN)
    rows = band * PER_COLUMN
    places = random.integers(band, size=(columns, PER_COLUMN)) + band * np.arange(PER_COLUMN)
    values = random.uniform(0.1, 9, (columns, PER_COLUMN))
    with path.open("w") as file:
        file.write("NAME RACE\nROWS\n N cost\n")
        file.writelines(f" {'LGE'[i % 3]} row{i}\n" for i in range(rows))
        file.write("COLUMNS\n")
        for j, (own, numbers) in enumerate(zip(places.tolist(), values.tolist(), strict=True)):
            file.write(f" column{j} cost {numbers[0] - 4:.6g}\n")
            file.writelines(
                f" column{j} row{i} {v:.9g}\n" for i, v in zip(own, numbers, strict=True)
            )
        file.write("RHS\n")
        file.writelines(f" rhs row{i} {i % 97 + 0.5}\n" for i in range(rows))
        file.write("BOUNDS\n")
        file.writelines(f" UP bound column{j} {j % 89 + 1}\n" for j in range(0, columns, 2))
        file.write("ENDATA\n")
    return columns * PER_COLUMN


def saddle_seconds(program: str, path: Path, nonzeros: int) -> float:
    command = [program, "solve", str(path), "--time-limit", "0", "--threads", "1", "--quiet"]
    began = time.perf_counter()
    report = subprocess.run(command, capture_output=True, text=True).stdout
    seconds = time.perf_counter() - began
    solving = re.search(r"^Time +(\S+) s", report, re.MULTILINE)
    if not solving or f" {nonzeros} nonzeros" not in report:
        raise SystemExit(f"Saddle misread the file:\n{report}")
    return seconds - float(solving[1])


def highs_seconds(path: Path, nonzeros: int) -> float:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    began = time.perf_counter()
    highs.readModel(str(path))
    seconds = time.perf_counter() - began
    if highs.getNumNz() != nonzeros:
        raise SystemExit("HiGHS misread the file")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    build = os.environ.get("SADDLE_BUILD_DIR", "build")
    parser.add_argument("--saddle", default=f"{build}/saddle", help="the program")
    parser.add_argument("--megabytes", type=float, default=100)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "race.mps")
        nonzeros = write_problem(path, int(options.megabytes * 1e6 / BYTES_PER_COLUMN))
        ours = min(saddle_seconds(options.saddle, path, nonzeros) for _ in range(3))
        theirs = min(highs_seconds(path, nonzeros) for _ in range(3))
        print(f"{path.stat().st_size / 1e6:.0f} MB, {nonzeros} nonzeros")
    print(f"Saddle {ours:.2f} s, HiGHS {theirs:.2f} s: {theirs / ours:.1f} times as fast")


if __name__ == "__main__":
    main()
