"""Draws the results of races (.tsv) and of the scaling benchmark (.json).

A race gives profiles.png, a performance profile for each set. The scaling benchmark gives
scaling.png, time against size, and threads.png, speed-up against threads.
"""

import argparse
import csv
import json
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

ROOT = Path(__file__).resolve().parent.parent
TITLES = {"saddle": "Saddle", "piqp": "PIQP", "highs": "HiGHS, its fastest", "hipo": "HiGHS HiPO"}
TITLES |= {"ipx": "HiGHS IPX", "simplex": "HiGHS simplex", "clarabel": "Clarabel", "osqp": "OSQP"}
TITLES |= {"scs": "SCS", "pdlp": "PDLP", "csdp": "CSDP", "sdpa": "SDPA", "ipopt": "Ipopt"}
TITLES |= {"program": "Saddle's program", "baseline": "The baseline"}
# Okabe and Ito's colors, which stay apart for color-blind readers.
COLORS = ["#000000", "#D55E00", "#0072B2", "#56B4E9", "#009E73", "#E69F00", "#CC79A7", "#888888"]
COLORS.append("#6A3D9A")
MARKERS = "osD^vP*X<"
LARGEST_RATIO = 100
PLAIN = FuncFormatter(lambda value, _: f"{value:g}")

Row = dict[str, Any]


def grouped(rows: list[Row], key: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return groups


def panels(count: int, width: float, height: float, per_row: int = 2) -> tuple[Figure, list[Any]]:
    columns = min(count, per_row)
    rows = -(-count // columns)
    figure = Figure((width * columns, height * rows), layout="constrained")
    axes = [figure.add_subplot(rows, columns, k + 1) for k in range(count)]
    for panel in axes:
        panel.grid(color="0.9")
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def draw_profiles(rows: list[Row]) -> Figure:
    """The share of problems that each solver solves within a factor of the fastest on each."""
    sets = grouped(rows, "set")
    figure, axes = panels(len(sets), 5.2, 3.6)
    for panel, (title, members) in zip(axes, sets.items()):
        count = len(grouped(members, "problem"))
        solved = [row for row in members if row["verdict"] == "solved"]
        fastest = {
            problem: min(float(row["seconds"]) for row in finishers)
            for problem, finishers in grouped(solved, "problem").items()
        }
        for k, solver in enumerate(sorted(grouped(members, "solver"), key=list(TITLES).index)):
            own = [row for row in solved if row["solver"] == solver]
            ratios = np.sort([float(row["seconds"]) / fastest[row["problem"]] for row in own])
            x = np.unique(np.r_[1, ratios[ratios < LARGEST_RATIO], LARGEST_RATIO])
            share = 100 * np.searchsorted(ratios, x, side="right") / count
            style = {
                "color": COLORS[k % len(COLORS)],
                "linewidth": 2.4 if solver == "saddle" else 1.5,
            }
            panel.step(
                x, share, where="post", label=f"{TITLES[solver]}: {len(own)} solved", **style
            )
        panel.set(xscale="log", xlim=(1, LARGEST_RATIO), ylim=(0, 102))
        panel.set(title=f"{title}, {count} problems", ylabel="% of problems solved")
        panel.set_xlabel("within this factor of the fastest solver's time")
        panel.set_xticks([1, 2, 5, 10, 20, 50, 100])
        panel.xaxis.set_major_formatter(PLAIN)
        panel.xaxis.set_minor_formatter(NullFormatter())
        panel.legend(loc="best", fontsize=8, edgecolor="0.9")
    return figure


def family_style(k: int) -> dict[str, Any]:
    return {"color": COLORS[k % len(COLORS)], "marker": MARKERS[k % len(MARKERS)], "markersize": 4}


def draw_scaling(rows: list[Row]) -> Figure:
    threads = max(row["threads"] for row in rows)
    families = grouped([row for row in rows if row["threads"] == threads], "family")
    figure, (time, memory) = panels(2, 5.2, 4)
    for k, (family, runs) in enumerate(families.items()):
        sizes = [run["variables"] for run in runs]
        time.loglog(
            sizes, [run["real_time"] / 1e3 for run in runs], label=family, **family_style(k)
        )
        memory.loglog(sizes, [run["peak_MB"] for run in runs], **family_style(k))
    ends = np.array([f(row["variables"] for row in rows) for f in (min, max)])
    for panel, key, unit in ((time, "real_time", 1e-3), (memory, "peak_MB", 1)):
        slope = 0.6 * unit * min(row[key] / row["variables"] for row in rows if row[key] > 0)
        label = "linear growth" if panel is time else None
        panel.loglog(ends, slope * ends, ":", color="0.5", label=label)
        panel.set_xlabel("variables")
        panel.yaxis.set_major_formatter(PLAIN)
    time.set(title=f"Time to a verified optimum, {threads:.0f} threads", ylabel="seconds")
    memory.set(title="Peak memory of the solve", ylabel="MB")
    figure.legend(loc="outside right center", frameon=False)
    return figure


def draw_threads(rows: list[Row]) -> Figure:
    figure, axes = panels(2, 5.2, 4)
    counts = sorted(grouped(rows, "threads"))
    for k, (family, members) in enumerate(grouped(rows, "family").items()):
        size, runs = max(grouped(members, "variables").items())
        threads = [run["threads"] for run in runs]
        for panel, key in zip(axes, ("real_time", "factor_ms")):
            times = np.array([run[key] for run in runs])
            label = f"{family}, {size:,.0f}" if panel is axes[0] else None
            panel.plot(threads, times[0] / times, label=label, **family_style(k))
    for panel, title in zip(axes, ("The whole solve", "Its factorizations")):
        ideal = np.array(counts) / counts[0]
        panel.plot(counts, ideal, ":", color="0.5", label="ideal" if panel is axes[0] else None)
        panel.set(title=title, xlabel="threads", ylabel="speed-up", xticks=counts)
    axes[1].sharey(axes[0])
    axes[1].autoscale(axis="y")
    figure.legend(loc="outside right center", frameon=False, title="family, variables")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser("./run bench plot", description=__doc__)
    parser.add_argument("results", nargs="+", type=Path, help=".tsv and .json files")
    parser.add_argument("--into", type=Path, default=ROOT / "build/plots", help="(build/plots)")
    options = parser.parse_args()

    races: list[Row] = []
    scalings: list[Row] = []
    for path in options.results:
        try:
            if path.suffix == ".json":
                runs = [run for run in json.loads(path.read_text())["benchmarks"] if "steps" in run]
                scalings += (run | {"family": run["name"].split("/")[0]} for run in runs)
            else:
                table = csv.DictReader(path.read_text().splitlines(), delimiter="\t")
                races += (row for row in table if row["verdict"])
        except (OSError, ValueError, KeyError) as error:
            parser.error(f"{path} holds no results of a race or benchmark: {error}")

    figures = {"profiles": draw_profiles(races)} if races else {}
    if scalings:
        figures |= {"scaling": draw_scaling(scalings), "threads": draw_threads(scalings)}
    if not figures:
        parser.error("those files hold no results")
    options.into.mkdir(parents=True, exist_ok=True)
    for name, figure in figures.items():
        figure.savefig(options.into / f"{name}.png", dpi=110)
        print(options.into / f"{name}.png")


if __name__ == "__main__":
    main()
