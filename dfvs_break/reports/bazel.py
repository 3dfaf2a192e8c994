"""The groups that rules_python's `pip.parse` needs in `experimental_requirement_cycles`, as Starlark."""

from __future__ import annotations

from dfvs_break.analysis import Analysis
from dfvs_break.reports.words import quoted


def render(analysis: Analysis) -> str:
    """A group is named after its shortest member, which does not change with the cut: sphinx, not sphinxcontrib-x."""
    groups = {
        min(tangle.members, key=lambda name: (len(name), name)): tangle.members for tangle in analysis.answer.tangles
    }
    lines = []
    for name, members in sorted(groups.items()):
        lines += [f"    {quoted(name)}: [", *(f"        {quoted(member)}," for member in sorted(members)), "    ],"]
    body = "\n".join(["", *lines, ""]) if lines else ""
    return f"experimental_requirement_cycles = {{{body}}}\n"
