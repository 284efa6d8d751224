"""What the rows of a race add up to: problems solved, and speed where both sides solve."""

import csv
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import geometric_mean

from solvers import OURS

HEADINGS = ["solver", "solved", "mean ms"]
HEADINGS += ["where both solve", "claims taken as given", "miss = limit", "the rest"]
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


def key(row: Row) -> str:
    return f"{row['set']}/{row['problem']}"


def solved_times(rows: list[Row]) -> dict[str, Times]:
    times: dict[str, Times] = {row["solver"]: {} for row in rows}
    for row in rows:
        if row["verdict"] == "solved":
            times[row["solver"]][key(row)] = float(row["seconds"])
    return times


def shifted_mean(seconds: Iterable[float]) -> float:
    return geometric_mean(s + SHIFT_SECONDS for s in seconds) - SHIFT_SECONDS


def speed_ratio(ours: Times, theirs: Times) -> tuple[float, int]:
    """How many times as fast we are on the problems that both solve, and their number."""
    both = ours.keys() & theirs.keys()
    if not both:
        return math.nan, 0
    return shifted_mean(theirs[p] for p in both) / shifted_mean(ours[p] for p in both), len(both)


def figures(rows: list[Row], solver: str, column: str) -> Times:
    """A column of one solver's rows, where it holds a number."""
    own = {key(row): float(row.get(column, "nan")) for row in rows if row["solver"] == solver}
    return {problem: value for problem, value in own.items() if not math.isnan(value)}


def comparison(ours: Times, theirs: Times) -> str:
    ratio, both = speed_ratio(ours, theirs)
    slower = sum(ours[p] > theirs[p] for p in ours.keys() & theirs.keys())
    return f"{ratio:.2f} on {both}, slower on {slower}" if both else "-"


def coverage(rows: list[Row]) -> str:
    size = sum({row["set"]: int(row.get("set_size", 0)) for row in rows}.values())
    count = len(set(map(key, rows)))
    return f"a subset, {count} of {size}" if count < size else f"all {count}"


def table(title: str, rows: list[Row]) -> Iterator[str]:
    times = solved_times(rows)
    leader = next((solver for solver in OURS if solver in times), OURS[0])
    ours = times.get(leader, {})
    yield f"\n{title}: {coverage(rows)}"
    yield f"  {'':34}How many times as fast `{leader}` is:"
    line = "  {:10}{:>12}{:>10}  {:28}{:28}{:17}{}".format
    yield line(*HEADINGS)
    for solver, solved in times.items():
        verdicts = Counter(row["verdict"] for row in rows if row["solver"] == solver)
        mean = 1000 * shifted_mean(solved.values()) if solved else math.nan
        limited = (figures(rows, s, "limit") | times.get(s, {}) for s in (leader, solver))
        speeds = [
            comparison(ours, solved),
            comparison(ours, figures(rows, solver, "claimed_seconds")),
            "{:.2f} on {}".format(*speed_ratio(*limited)),
        ]
        rest = ", ".join(f"{n} {verdict}" for verdict, n in verdicts.items() if verdict != "solved")
        cells = [f"{len(solved)} of {verdicts.total()}", f"{mean:.1f}"]
        yield line(solver, *cells, *([""] * 3 if solver == leader else speeds), rest).rstrip()

    if both := times.get("program", {}).keys() & times.get("baseline", {}).keys():
        new, old = (figures(rows, solver, "megabytes") for solver in ("program", "baseline"))
        memory = geometric_mean(new[p] / old[p] for p in both)
        yield f"  Where both solve, peak memory is {memory:.2f} of the baseline's."

    peers = [solved for solver, solved in times.items() if solver not in (*OURS, "baseline")]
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
