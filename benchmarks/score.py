"""Scores configurations of dfvs-break, and other solvers, on a folder of graphs in PACE format.

    python benchmarks/score.py GRAPHS --reference reference.csv --time-limit 10 \\
        --config "auto=--jobs 1" --config "lns=--method lns" --peer dreyfvs=./dreyfvs

Every answer is checked here, with none of the project's code, and every bound is checked against the reference and the
other answers. The exit code is 1 if a run of ours is at fault. The score is the geometric mean of
100 x reference / cost over the graphs answered. The overrun is that of the whole process, with its start and the
reading of the graph. `cores` is CPU time over wall time: well below 1, it shows that the machine was busy.
"""

from __future__ import annotations

import argparse
import csv
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, fields
from fnmatch import fnmatch
from pathlib import Path

from scoring.instances import name_of, read_instance, read_references
from scoring.runs import Entrant, Result, cross_check, run
from scoring.summary import summarise


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("folders", nargs="+", type=Path, metavar="GRAPHS", help="folders of graphs, gzipped or not")
    add("--reference", type=Path, help="CSV of instance, value, kind; without it the best answer of the run counts")
    add("--pattern", action="append", help="only the graphs whose name matches; repeatable")
    add("--stride", type=int, default=1, metavar="N", help="only every Nth graph, by name")
    add("--offset", type=int, default=0, metavar="N", help="skip the first N graphs")
    add("--time-limit", type=float, default=10, metavar="SECONDS")
    for flag, value, text in (
        ("--config", "NAME=OPTIONS", "options for `dfvs-break solve`"),
        ("--peer", "NAME=COMMAND", "a PACE heuristic solver: reads standard input, answers on SIGTERM"),
        ("--exact-peer", "NAME=COMMAND", "a PACE exact solver: ending by itself in time counts as a proof"),
    ):
        add(flag, action="append", default=[], type=named, metavar=value, help=f"{text}; repeatable")
    add("--grace", type=float, default=2, metavar="SECONDS", help="how long a peer may take to answer SIGTERM")
    add("--parallel", type=int, default=1, metavar="N", help="work on N graphs at a time")
    add("--random-costs", type=int, metavar="MAX", help="draw costs from 1 to MAX, and score against the best answer")
    add("--seed", type=int, default=0, help="for the random costs")
    add("--csv", type=Path, help="append a row for each run to this file, graph by graph")
    return parser.parse_args()


def named(text: str) -> tuple[str, str]:
    name, equals, words = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"expected NAME=..., not {text!r}")
    return name, words


def choose_entrants(arguments: argparse.Namespace) -> list[Entrant]:
    entrants = [Entrant(name, "ours", words) for name, words in arguments.config]
    entrants += [Entrant(name, "heuristic", words) for name, words in arguments.peer]
    entrants += [Entrant(name, "exact", words) for name, words in arguments.exact_peer]
    if len({entrant.name for entrant in entrants}) < len(entrants):
        sys.exit("two entrants have the same name")
    return entrants or [Entrant("dfvs-break", "ours", "")]


def choose_graphs(arguments: argparse.Namespace) -> list[Path]:
    paths = [path for folder in arguments.folders for path in sorted(folder.glob("*")) if path.suffix != ".csv"]
    patterns = arguments.pattern or ["*"]
    matching = [path for path in paths if path.is_file() and any(fnmatch(name_of(path), p) for p in patterns)]
    return matching[arguments.offset :: arguments.stride] or sys.exit("no graph is in the sample")


def append_rows(path: Path, results: list[Result]) -> None:
    with path.open("a", newline="") as file:
        writer = csv.DictWriter(file, [field.name for field in fields(Result)])
        if file.tell() == 0:
            writer.writeheader()
        writer.writerows(map(asdict, results))


def describe(result: Result) -> str:
    answer = "no answer" if result.cost is None else f"{result.cost}{' proved' if result.proved else ''}"
    return f"{result.entrant} {'FAULT' if result.fault else answer} ({result.seconds:.1f} s)"


def main() -> int:
    arguments = parse_arguments()
    entrants, paths = choose_entrants(arguments), choose_graphs(arguments)
    references = read_references(arguments.reference) if arguments.reference else {}

    def run_all(path: Path) -> list[Result]:
        instance = read_instance(path, references, arguments.random_costs, arguments.seed)
        return cross_check([run(entrant, instance, arguments.time_limit, arguments.grace) for entrant in entrants])

    results: list[Result] = []
    with ThreadPoolExecutor(arguments.parallel) as pool:
        for batch in pool.map(run_all, paths):
            results += batch
            reference = "" if batch[0].reference is None else f" [{batch[0].reference}]"
            print(f"{batch[0].instance}{reference}: {', '.join(map(describe, batch))}", file=sys.stderr)
            if arguments.csv:
                append_rows(arguments.csv, batch)
    print(summarise(results, entrants))
    ours = {entrant.name for entrant in entrants if entrant.kind == "ours"}
    return int(any(result.fault and result.entrant in ours for result in results))


if __name__ == "__main__":
    sys.exit(main())
