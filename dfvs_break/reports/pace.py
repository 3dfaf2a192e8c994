"""A PACE 2022 solution: the removed vertices, one a line. With `--cut edges`, each line holds an arc's two ends."""

from __future__ import annotations

from collections.abc import Sequence

from dfvs_break.analysis import Analysis
from dfvs_break.textio.escape import printable


def render(analysis: Analysis) -> str:
    answer = analysis.answer
    lines: Sequence[str] = answer.remove
    if answer.cut == "edges":
        lines = [f"{link.source} {target}" for link in answer.cuts for target in link.targets]
    return "".join(f"{printable(line)}\n" for line in lines)
