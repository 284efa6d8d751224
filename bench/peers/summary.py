"""What the rows of a race add up to: problems solved, and speed where both sides solve."""

import csv
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import geometric_mean

SHIFT_SECONDS = 0.01
HARD_SECONDS = 0.5

Row = dict[str, str]
Times = dict[str, float]  # the seconds for each problem solved


def read_rows(paths: Iterable[Path]) -> list[Row]:
    return [
        row
        for path in paths
        for row in csv.DictReader(path.read_text().splitlines(), delimiter="\t")
    ]


def solved_times(rows: list[Row]) -> dict[str, Times]:
    times: dict[str, Times] = {row["solver"]: {} for row in rows}
    for row in rows:
        if row["verdict"] == "solved":
            times[row["solver"]][f"{row['set']}/{row['problem']}"] = float(row["seconds"])
    return times


def shifted_mean(seconds: Iterable[float]) -> float:
    return geometric_mean(s + SHIFT_SECONDS for s in seconds) - SHIFT_SECONDS


def speed_ratio(ours: Times, theirs: Times) -> tuple[float, int]:
    """How many times as fast we are on the problems that both solve, and their number."""
    both = ours.keys() & theirs.keys()
    if not both:
        return math.nan, 0
    return shifted_mean(theirs[p] for p in both) / shifted_mean(ours[p] for p in both), len(both)


def table(title: str, rows: list[Row]) -> Iterator[str]:
    times = solved_times(rows)
    ours = times.get("saddle", {})
    yield f"\n{title}"
    yield f"  {'solver':10}{'solved':>12}{'mean ms':>10}  {'Saddle is':32}the rest"
    for solver, solved in times.items():
        verdicts = Counter(row["verdict"] for row in rows if row["solver"] == solver)
        count = f"{len(solved)} of {verdicts.total()}"
        mean = 1000 * shifted_mean(solved.values()) if solved else math.nan
        ratio, both = speed_ratio(ours, solved)
        speed = f"{ratio:.2f} times as fast, on {both}" if both and solver != "saddle" else ""
        rest = ", ".join(f"{n} {verdict}" for verdict, n in verdicts.items() if verdict != "solved")
        yield f"  {solver:10}{count:>12}{mean:10.1f}  {speed:32}{rest}".rstrip()

    peers = [solved for solver, solved in times.items() if solver != "saddle"]
    fastest = {p: min(t.get(p, math.inf) for t in peers) for solved in peers for p in solved}
    hard = [p for p, seconds in fastest.items() if seconds > HARD_SECONDS]
    if ratios := [fastest[p] / ours[p] for p in hard if p in ours]:
        yield (
            f"  Where the fastest peer takes over {HARD_SECONDS} s, Saddle solves {len(ratios)} of "
            f"{len(hard)}, {geometric_mean(ratios):.2f} times as fast as that peer."
        )


def summarize(rows: list[Row]) -> str:
    sets = defaultdict(list)
    for row in rows:
        sets[row["set"]].append(row)
    if len(sets) > 1:
        sets["all together"] = rows
    return "\n".join(line for title, members in sets.items() for line in table(title, members))
