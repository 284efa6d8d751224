"""Runs every race of the manual's table, one after another, and prints the table.

It takes over an hour. Each race leaves its rows in the output folder, for `./run bench peers
ROWS.tsv` to summarize.
"""

import argparse
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from summary import Row, coverage, figures, read_rows, solved_times, speed_ratio
from task import BUILD

HEADINGS = ["Race", "Problems", "Limit, s", "Saddle solves", "Peer", "It solves"]
HEADINGS += ["Saddle is faster by", "With claims as given"]


class Race(NamedTuple):
    name: str
    sets: str
    peers: str
    seconds: int
    flags: str = ""


RACES = [
    Race("qp", "maros_meszaros", "piqp", 10),
    Race("admm", "maros_meszaros", "osqp,scs", 2, "--method admm"),
    Race("netlib", "netlib", "highs", 10),
    Race("simplex", "netlib", "simplex", 10, "--method simplex"),
    Race("large-lp", "lp_modern", "highs", 30),
    Race("pdhg", "lp_modern", "pdlp", 10, "--method pdhg"),
    Race("cones", "cblib_socp cblib_exp cblib_pow", "clarabel", 10),
    Race("sdp", "sdplib sdp_large", "csdp,sdpa", 30, "--tol 1e-6 --check 1e-6"),
    Race("nonlinear", "nl_cute", "ipopt", 5),
    Race("power", "nl_power", "ipopt", 30),
]


def table_rows(race: Race, rows: list[Row]) -> Iterator[list[str]]:
    """One for each peer; only the first tells of the race and of Saddle."""
    times = solved_times(rows)
    ours = times.pop("saddle")
    opening = [race.name, coverage(rows), str(race.seconds), str(len(ours))]
    for peer, theirs in times.items():
        claimed = figures(rows, peer, "claimed_seconds")
        ratios = ["{:.2f} on {}".format(*speed_ratio(ours, t)) for t in (theirs, claimed)]
        yield [*opening, peer, str(len(theirs)), *ratios]
        opening = [""] * len(opening)


def run(race: Race, sets: Path, output: Path) -> bool:
    """Returns whether all of Saddle's claims held."""
    output.unlink(missing_ok=True)
    command = [sys.executable, "-B", str(Path(__file__).with_name("race.py"))]
    command += [str(sets / name) for name in race.sets.split()]
    command += ["--solvers", f"saddle,{race.peers}", "--time-limit", str(race.seconds)]
    command += ["--output", str(output), *race.flags.split()]
    return subprocess.run(command).returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser("./run bench peers table", description=__doc__)
    parser.add_argument("sets", type=Path, help="the folder of the public problem sets")
    parser.add_argument("--output", type=Path, default=BUILD / "races", help="%(default)s")
    options = parser.parse_args()
    names = sorted({name for race in RACES for name in race.sets.split()})
    if missing := [name for name in names if not (options.sets / name).is_dir()]:
        parser.error(f"{options.sets} has no folder {', '.join(missing)}")

    table, failed = [HEADINGS, ["---"] * len(HEADINGS)], []
    for race in RACES:
        output = options.output / f"{race.name}.tsv"
        if not run(race, options.sets, output):
            failed.append(race.name)
        if output.exists():
            table += table_rows(race, read_rows([output]))
    print("", *(f"| {' | '.join(cells)} |" for cells in table), sep="\n")
    if failed:
        print(f"A race, or a claim of Saddle's, failed in: {', '.join(failed)}", file=sys.stderr)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
