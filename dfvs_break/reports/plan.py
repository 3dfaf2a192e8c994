"""Sorts an answer's cuts under the nodes that they take out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from dfvs_break.graph import Crash, Link

Place = tuple[str | None, int | None]


@dataclass(frozen=True)
class Task:
    node: str
    cuts: tuple[Link, ...]
    shared: int
    """How many more cuts touch the node, but stand under an earlier one."""


def crash_places(crashes: Iterable[Crash]) -> frozenset[Place]:
    return frozenset((step.path, step.line) for crash in crashes for step in crash.chain)


def by_priority(cuts: Iterable[Link], urgent: frozenset[Place]) -> list[Link]:
    """Those at `urgent` places, then the easiest."""
    return sorted(
        cuts, key=lambda link: ((link.path, link.line) not in urgent, link.effort, link.path or "", link.line or 0)
    )


def tasks(remove: Iterable[str], cuts: Iterable[Link], urgent: frozenset[Place] = frozenset()) -> list[Task]:
    """The nodes with an urgent cut, then those with the least work.

    Each cut stands once: under the first removed node that it touches, or without one, under its source.
    """
    removed, ordered = dict.fromkeys(remove), by_priority(cuts, urgent)
    ends = [{end for end in (link.source, *link.targets) if end in removed} or {link.source} for link in ordered]
    work = Counter(end for touched in ends for end in touched)
    pressing = {
        end for link, touched in zip(ordered, ends, strict=True) if (link.path, link.line) in urgent for end in touched
    }

    def rank(name: str) -> tuple[bool, int, str]:
        return name not in pressing, work[name], name

    own: dict[str, list[Link]] = {name: [] for name in sorted(removed.keys() | work.keys(), key=rank)}
    for link, touched in zip(ordered, ends, strict=True):
        own[min(touched, key=rank)].append(link)
    return [Task(name, tuple(links), work[name] - len(links)) for name, links in own.items()]
