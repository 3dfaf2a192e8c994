"""Sorts an answer's cuts under the nodes that they take out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from dfvs_break.graph import Link


def easiest_first(cuts: Iterable[Link]) -> list[Link]:
    return sorted(cuts, key=lambda link: (link.effort, link.path or "", link.line or 0))


def cuts_by_node(remove: Iterable[str], cuts: Iterable[Link]) -> dict[str, list[Link]]:
    """The nodes with the least work come first, and last any whose cuts all stand under others.

    Each cut stands once: under the removed end that the fewest cuts touch. Without such an end, under its source.
    """
    plan: dict[str, list[Link]] = {name: [] for name in remove}
    ordered = easiest_first(cuts)
    ends = [[end for end in (link.source, *link.targets) if end in plan] for link in ordered]
    touches = Counter(end for removed in ends for end in removed)
    for link, removed in zip(ordered, ends, strict=True):
        plan.setdefault(min(removed, key=touches.__getitem__, default=link.source), []).append(link)
    return dict(sorted(plan.items(), key=lambda entry: (not entry[1], len(entry[1]))))
