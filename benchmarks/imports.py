"""Times `dfvs-break imports` beside its peers, cold and warm, and measures how it scales.

    python benchmarks/imports.py site/django site/sympy --uncycle uncycle --import-linter lint-imports

Whole runs take turns after one round to warm up, and their medians are compared.
A cold run starts with no cache and writes one.
"""

from __future__ import annotations

import argparse
import os
import random
import shlex
import shutil
import subprocess
import sysconfig
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple

COMMAND = [str(Path(sysconfig.get_path("scripts"), "dfvs-break")), "imports", "--fail-on", "never"]
CONTRACT = """
[importlinter]
root_package = {name}
[importlinter:contract:siblings]
name = siblings
type = acyclic_siblings
ancestors = {name}
"""
SIZES = (2000, 20000)


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def measure(command: list[str], folder: Path, path: Path | None = None) -> Cost:
    # Every tool may keep its bytecode, as it does once installed.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPATH": str(path or "")}
    start = time.perf_counter()
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as run:
        errors = run.stderr.read().decode()
        _, status, usage = os.wait4(run.pid, 0)
    # The peers exit with 1 when they find a cycle.
    if os.waitstatus_to_exitcode(status) not in (0, 1) or "Traceback" in errors:
        raise SystemExit(f"failed: {shlex.join(command)}\n{errors}")
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def cold_run(source: Path, folder: Path) -> Cost:
    shutil.rmtree(folder / ".dfvs-break-cache", ignore_errors=True)
    return measure([*COMMAND, str(source)], folder)


def medians(runs: dict[str, Callable[[], Cost]], repeats: int) -> dict[str, Cost]:
    rounds = [{name: run() for name, run in runs.items()} for _ in range(repeats + 1)][1:]
    return {name: Cost(*map(median, zip(*[costs[name] for costs in rounds], strict=True))) for name in runs}


def report(title: str, costs: dict[str, Cost]) -> None:
    """Ratios are to the first row."""
    first = next(iter(costs.values()))
    print(title)
    for name, cost in costs.items():
        clock, cpu = cost.seconds / first.seconds, cost.cpu_seconds / first.cpu_seconds
        print(
            f"  {name:14}{cost.seconds:7.2f} s ({clock:5.2f}x){cost.cpu_seconds:7.2f} s of CPU ({cpu:5.2f}x)"
            f"{cost.megabytes:6.0f} MB",
            flush=True,
        )


def compare(package: Path, folder: Path, arguments: argparse.Namespace) -> None:
    runs = {"cold": lambda: cold_run(package, folder), "warm": lambda: measure([*COMMAND, str(package)], folder)}
    if arguments.uncycle:
        runs["uncycle"] = lambda: measure([*shlex.split(arguments.uncycle), str(package)], folder)
    if arguments.import_linter:
        (folder / ".importlinter").write_text(CONTRACT.format(name=package.name))
        command = [*shlex.split(arguments.import_linter), "--no-cache"]
        runs["import-linter"] = lambda: measure(command, folder, package.parent)
    report(package.name, medians(runs, arguments.repeats))


def generate(folder: Path, size: int) -> Path:
    """Subpackages of 50 modules that import from earlier ones. Each has some cycles, and one in ten can crash."""
    rng = random.Random(0)
    for number in range(size):
        package, place = divmod(number, 50)
        lines = []
        for other in [rng.randrange(number) for _ in range(4 if number else 0)]:
            lines.append(f"from app.p{other // 50}.m{other % 50} import Thing{other}")
        if place % 10 == 0:
            lines.append(f"from . import m{place + 1}")
        elif place == 1 and package % 10 == 0:
            lines.append(f"from .m0 import Thing{number - 1}")
        elif place % 10 == 1:
            lines.append(f"from . import m{place - 1}")
        lines.append(f"class Thing{number}:")
        lines += [f"    def method{index}(self, value):\n        return value + {index}" for index in range(20)]
        file = folder / "app" / f"p{package}" / f"m{place}.py"
        if not place:
            file.parent.mkdir(parents=True)
            (file.parent / "__init__.py").touch()
        file.write_text("\n".join(lines) + "\n")
    (folder / "app" / "__init__.py").touch()
    return folder / "app"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("packages", nargs="*", type=Path)
    parser.add_argument("--uncycle", metavar="COMMAND")
    parser.add_argument("--import-linter", metavar="COMMAND")
    parser.add_argument("--scaling", action="store_true", help=f"time generated projects of {SIZES} modules")
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for package in arguments.packages:
            compare(package.resolve(), folder, arguments)
        if arguments.scaling:
            sources = {f"{size} modules": generate(folder / str(size), size) for size in SIZES}
            runs = {title: lambda source=source: cold_run(source, folder) for title, source in sources.items()}
            report("generated", medians(runs, arguments.repeats))


if __name__ == "__main__":
    main()
