"""Prints and plots the score against the time limit, from the rows that `score.py --csv` wrote at several limits.

    python benchmarks/curve.py runs.csv --plot docs/images/score.png

Only graphs with a row for every entrant and limit count. A score is left out where an entrant missed one of them.
"""

from __future__ import annotations

import argparse
import csv
from pathlib import Path
from statistics import geometric_mean

from matplotlib.figure import Figure


def read_scores(path: Path) -> tuple[dict[str, dict[float, float]], int]:
    with path.open(newline="") as file:
        rows = {(row["entrant"], float(row["limit"]), row["instance"]): row for row in csv.DictReader(file)}
    runs = list(dict.fromkeys(key[:2] for key in rows))
    graphs = {key[2] for key in rows if all((*run, key[2]) in rows for run in runs)}
    scores: dict[str, dict[float, float]] = {}
    for entrant, limit in sorted(runs, key=lambda run: run[1]):
        chosen = [rows[entrant, limit, graph] for graph in graphs]
        points = scores.setdefault(entrant, {})
        if all(row["cost"] for row in chosen):
            points[limit] = geometric_mean(100 * int(row["reference"]) / int(row["cost"]) for row in chosen)
    return scores, len(graphs)


def plot(scores: dict[str, dict[float, float]], limits: list[float], graphs: int, path: Path) -> None:
    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    for (entrant, points), marker in zip(scores.items(), "os^Dv<>", strict=False):
        axes.plot(list(points), list(points.values()), marker=marker, label=entrant)
    axes.set(xscale="log", xlabel="Time limit (s)", ylabel=f"Score on {graphs} graphs")
    axes.set_xticks(limits, [f"{limit:g}" for limit in limits])
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rows", type=Path)
    parser.add_argument("--plot", type=Path)
    arguments = parser.parse_args()
    scores, graphs = read_scores(arguments.rows)
    limits = sorted({limit for points in scores.values() for limit in points})
    print(f"| {graphs} graphs |", *(f"{limit:g} s |" for limit in limits))
    print("|---" * (1 + len(limits)) + "|")
    for entrant, points in scores.items():
        print(f"| {entrant} |", *(f"{points[limit]:.2f} |" if limit in points else "late |" for limit in limits))
    if arguments.plot:
        plot(scores, limits, graphs, arguments.plot)


if __name__ == "__main__":
    main()
