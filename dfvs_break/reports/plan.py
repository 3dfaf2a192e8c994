"""Sorts an answer's cuts under the nodes that they take out."""

from __future__ import annotations

from collections.abc import Iterable

from dfvs_break.graph import Link


def cuts_by_node(remove: Iterable[str], cuts: Iterable[Link]) -> dict[str, list[Link]]:
    """Each cut stands once: under its source if that is removed, else under a removed target. Least work first."""
    plan: dict[str, list[Link]] = {name: [] for name in remove}
    for link in sorted(cuts, key=lambda link: (link.effort, link.path or "", link.line or 0)):
        ends = (link.source, *sorted(link.targets, key=lambda target: target in link.implicit))
        plan.setdefault(next((end for end in ends if end in plan), link.source), []).append(link)
    return dict(sorted(plan.items(), key=lambda entry: len(entry[1])))
