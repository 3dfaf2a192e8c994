"""Times `dfvs-break packages` beside a peer, and measures how each of its readers scales.

    python benchmarks/packages.py --environment VENV --peer "pipdeptree --python VENV/bin/python"

Whole runs take turns, and their medians are compared. A reader is measured in a fresh fork, so that neither start-up
nor a warm cache is in its ratio: the least CPU time of several runs, and the peak of memory that Python allocates.
"""

from __future__ import annotations

import argparse
import multiprocessing
import os
import shlex
import subprocess
import sysconfig
import tempfile
import time
import tracemalloc
from pathlib import Path
from statistics import median

from package_sources import WRITERS, random_packages, write_files

from dfvs_break.adapters.packages.read import read_packages

SIZES = (500, 5000)
COMMAND = [str(Path(sysconfig.get_path("scripts"), "dfvs-break")), "packages", "--fail-on", "never"]


def run_once(command: list[str]) -> tuple[float, float]:
    """Seconds on the clock, and of CPU."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {shlex.join(command)}")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime


def compare_runs(title: str, first: list[str], second: list[str], runs: int) -> None:
    rounds = [(run_once(first), run_once(second)) for _ in range(runs + 1)][1:]
    cells = []
    for kind, name in enumerate(("wall", "CPU")):
        one, other = (median(results[side][kind] for results in rounds) for side in (0, 1))
        cells.append(f"{name} {one:.3f} s / {other:.3f} s = {one / other:.2f}")
    print(f"  {title:<14}{'   '.join(cells)}", flush=True)


def reading_time(source: Path) -> float:
    start = time.process_time()
    read_packages(str(source))
    return time.process_time() - start


def reading_memory(source: Path) -> float:
    tracemalloc.start()
    read_packages(str(source))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def compare_readings(title: str, large: Path, small: Path, runs: int) -> None:
    with multiprocessing.get_context("fork").Pool(1, maxtasksperchild=1) as pool:
        times = pool.map(reading_time, [large, small] * runs, chunksize=1)
        much, little = pool.map(reading_memory, [large, small], chunksize=1)
    slow, quick = min(times[0::2]), min(times[1::2])
    print(
        f"  {title:<14}CPU {slow:.3f} s / {quick:.3f} s = {slow / quick:.1f}   "
        f"memory {much:.1f} MB / {little:.1f} MB = {much / little:.1f}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--environment", help="a virtual environment of about 100 packages")
    parser.add_argument("--peer", action="append", default=[], help="a command that reads it too; repeatable")
    parser.add_argument("--formats", nargs="*", choices=WRITERS, default=list(WRITERS), help="those to scale")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    if arguments.peer and not arguments.environment:
        parser.error("--peer needs --environment")

    for peer in map(shlex.split, arguments.peer):
        print(f"Whole run on {len(read_packages(arguments.environment).graph.names)} packages, ours / the peer's:")
        compare_runs(Path(peer[0]).name, [*COMMAND, arguments.environment], peer, 4 * arguments.runs)

    with tempfile.TemporaryDirectory() as folder:
        sources = {
            name: [write_files(Path(folder, f"{name}-{size}"), WRITERS[name](random_packages(size))) for size in SIZES]
            for name in arguments.formats
        }
        print(f"Whole run, {SIZES[1]} packages / {SIZES[0]}:")
        for name, (small, large) in sources.items():
            compare_runs(name, [*COMMAND, str(large)], [*COMMAND, str(small)], arguments.runs)
        print(f"The reader alone, {SIZES[1]} packages / {SIZES[0]}:")
        for name, (small, large) in sources.items():
            # This loads the reader's modules.
            read_packages(str(write_files(Path(folder, name), WRITERS[name](random_packages(2)))))
            compare_readings(name, large, small, arguments.runs)


if __name__ == "__main__":
    main()
