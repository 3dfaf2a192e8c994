"""CPU seconds to render the answer for a large bare graph, at one size and at ten times that.

python benchmarks/report_speed.py [--vertices N]
"""

import argparse
import time
from array import array

from dfvs_break.analysis import SOLVE, Analysis, Answer, CutKind
from dfvs_break.graph import Graph, Link
from dfvs_break.reports.render import render

ARCS_PER_VERTEX = 5


def analysis_of(vertices: int, cut: CutKind) -> Analysis:
    """A made-up answer with an entry for every other vertex. No report checks it, so nothing needs solving."""
    names = [str(number) for number in range(1, vertices + 1)]
    tails = array("i", range(vertices)) * ARCS_PER_VERTEX
    chosen = tuple(names[::2])
    remove, cuts = (chosen, ()) if cut == "nodes" else ((), tuple(Link(name, (name,)) for name in chosen))
    return Analysis(SOLVE, Graph(names, tails, tails), Answer(cut, remove, cuts, len(chosen), 1, False, ()))


def seconds(analysis: Analysis, format: str) -> float:
    started = time.process_time()
    render(analysis, format)
    return time.process_time() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=1_000_000)
    vertices = parser.parse_args().vertices
    print(f"{vertices:,} vertices, {vertices * ARCS_PER_VERTEX:,} arcs, {vertices // 2:,} entries in the answer")
    for cut in ("nodes", "edges"):
        small, large = analysis_of(vertices // 10, cut), analysis_of(vertices, cut)
        for format in ("text", "json", "pace"):
            tenth, whole = (min(seconds(analysis, format) for _ in range(2)) for analysis in (small, large))
            print(f"--cut {cut} --format {format}: {whole:.3f} s, {whole / max(tenth, 1e-6):.1f} times a tenth of it")


if __name__ == "__main__":
    main()
