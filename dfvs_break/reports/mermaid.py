"""The tangles as a Mermaid flowchart, which GitHub and GitLab draw inside Markdown."""

from __future__ import annotations

import re

from dfvs_break.analysis import Analysis
from dfvs_break.reports.drawing import draw
from dfvs_break.reports.words import shorten
from dfvs_break.textio.escape import printable

LONGEST_LABEL = 300

# A label may hold HTML, Markdown, mathematics and icons, and a directive counts even there.
_SYNTAX = re.compile(r"[^\w ,./()+-]|(?<![^\W_])_|_(?![^\W_])|^[-+ ]|(?<=\d)[.)](?= |$)|(?<=direction) |(?<=www)\.")


def render(analysis: Analysis, verbose: bool) -> str:
    drawing = draw(analysis, verbose)
    ids = drawing.ids
    lines = ["flowchart LR"]
    for number, cluster in enumerate(drawing.clusters, 1):
        lines.append(f"  subgraph tangle{number}[{_label(cluster.title)}]")
        for name in cluster.nodes:
            lines.append(f"    {ids[name]}[{_label(name)}]{':::removed' if name in drawing.removed else ''}")
        for source, target in cluster.arrows:
            label = drawing.cuts.get((source, target))
            arrow = "-->" if label is None else f"-.->|{_label(label)}|" if label else "-.->"
            lines.append(f"    {ids[source]} {arrow} {ids[target]}")
        lines += ["  end", f"  style tangle{number} fill:none,stroke:#8892a0"]
    lines += [f"  verdict[{_label(drawing.caption)}]", "  style verdict fill:none,stroke:none"]
    lines.append("  classDef removed fill:#fde7e7,stroke:#c62828,stroke-width:2px,color:#000")
    arrows = (pair for cluster in drawing.clusters for pair in cluster.arrows)
    if cut := ",".join(str(number) for number, pair in enumerate(arrows) if pair in drawing.cuts):
        lines.append(f"  linkStyle {cut} stroke:#c62828,stroke-width:2px")
    return "\n".join(lines) + "\n"


def _label(text: str) -> str:
    shown = printable(shorten(text, LONGEST_LABEL)) or " "
    return '"' + _SYNTAX.sub(lambda match: f"#{ord(match[0])};", shown) + '"'
