"""Times `dfvs-break solve` on generated graphs of three shapes, at a given size and at a tenth of it.

    python benchmarks/scale.py FOLDER --arcs 5000000 --time-limit 30

The graphs are written to FOLDER once. Every answer is checked here, with none of the project's code. The time to a
first answer is that of the whole run less its search: starting, reading, reducing, construction, the first
bound and the report.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np


def sparse(arcs: int, rng: np.random.Generator) -> tuple[int, np.ndarray, np.ndarray]:
    """Uniformly random, with three arcs a vertex."""
    n = arcs // 3
    return n, rng.integers(n, size=arcs), rng.integers(n, size=arcs)


def two_cycles(arcs: int, rng: np.random.Generator) -> tuple[int, np.ndarray, np.ndarray]:
    """Uniformly random, with ten arcs a vertex, nine in ten of them in 2-cycles."""
    n, pairs = arcs // 10, arcs * 9 // 20
    tails, heads = rng.integers(n, size=(2, arcs - pairs))
    return n, np.concatenate([tails, heads[:pairs]]), np.concatenate([heads, tails[:pairs]])


def hubs(arcs: int, rng: np.random.Generator) -> tuple[int, np.ndarray, np.ndarray]:
    """Five arcs a vertex, with degrees that follow a power law: the largest hub has about 1% of the arcs."""
    n = arcs // 5
    tails, heads = rng.permutation(n)[(n * rng.random((2, arcs)) ** 3).astype(int)]
    return n, tails, heads


def write_pace(path: Path, n: int, tails: np.ndarray, heads: np.ndarray) -> None:
    order = np.argsort(tails, kind="stable")
    names = list(map(str, (heads[order] + 1).tolist()))
    starts = np.searchsorted(tails[order], np.arange(n + 1)).tolist()
    lines = (" ".join(names[starts[v] : starts[v + 1]]) for v in range(n))
    path.write_text(f"{n} {len(tails)} 0\n" + "\n".join(lines) + "\n")


def leaves_no_cycle(n: int, tails: np.ndarray, heads: np.ndarray, remove: list[str]) -> bool:
    left = np.ones(n, dtype=bool)
    left[np.array(remove, dtype=int) - 1] = False
    inside = left[tails] & left[heads]
    tails, heads = tails[inside], heads[inside]
    order = np.argsort(tails, kind="stable")
    starts, targets = np.searchsorted(tails[order], np.arange(n + 1)).tolist(), heads[order].tolist()
    waiting = np.bincount(heads, minlength=n).tolist()
    ready = [v for v in range(n) if not waiting[v]]
    for v in ready:
        for w in targets[starts[v] : starts[v + 1]]:
            waiting[w] -= 1
            if not waiting[w]:
                ready.append(w)
    return len(ready) == n


def solve(path: Path, *options: str) -> tuple[dict, float, float]:
    """The report, the seconds and the peak megabytes of one run."""
    # A child starts with the peak memory of its parent, so a small process stands between.
    launcher = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)"
    )
    command = [sys.executable, "-m", "dfvs_break", "solve", os.fspath(path), "--format", "json", *options]
    began = time.monotonic()
    run = subprocess.run([sys.executable, "-c", launcher, *command], capture_output=True, check=True)
    return json.loads(run.stdout), time.monotonic() - began, int(run.stderr.split()[-1]) / 1024


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--arcs", type=int, default=5_000_000)
    parser.add_argument("--time-limit", default="30")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    faults = 0
    print("| Shape | Removed | Bound | Solving | Whole run | Memory | First answer | At a tenth | Ratio |")
    print("|---|---|---|---|---|---|---|---|---|")
    for shape in (sparse, two_cycles, hubs):
        first = []
        for arcs in (arguments.arcs // 10, arguments.arcs):
            graph = shape(arcs, np.random.default_rng(0))
            path = arguments.folder / f"{shape.__name__}-{arcs}.pace"
            if not path.exists():
                write_pace(path, *graph)
            full = arcs == arguments.arcs
            report, seconds, memory = solve(
                path, "--time-limit", arguments.time_limit, *([] if full else ["--iterations", "0"])
            )
            times = report["stats"]["seconds"]
            first.append(seconds - times["solve"] + times["first_answer"])
            faults += not leaves_no_cycle(*graph, report["remove"])
        print(
            f"| {shape.__name__} | {report['cost']:,} | {report['lower_bound']:,} | {times['solve']:.1f} s "
            f"| {seconds:.1f} s | {memory:.0f} MB | {first[1]:.1f} s | {first[0]:.2f} s | {first[1] / first[0]:.1f} |",
            *report["warnings"],
            flush=True,
        )
    return faults


if __name__ == "__main__":
    sys.exit(main())
