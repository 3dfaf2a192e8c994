"""What a run found: the one value that every report and plugin reads."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from dfvs_break.graph import Crash, Graph, Link

CutKind = Literal["nodes", "edges"]


@dataclass(frozen=True)
class Subject:
    """A command and its words for the parts of its graph. Both nouns take a plain "s" unless a plural is given."""

    command: str
    node: str
    link: str
    nodes: str = ""


IMPORTS = Subject("imports", "module", "import")
PACKAGES = Subject("packages", "package", "requirement")
LOCKS = Subject("locks", "waiter", "wait")
SOLVE = Subject("solve", "vertex", "arc", nodes="vertices")


@dataclass(frozen=True)
class Tangle:
    """A strongly connected component that holds a cycle, with its share of the answer."""

    members: tuple[str, ...]
    example: tuple[str, ...]
    """A short cycle: each leads to the next, and the last to the first."""
    order: tuple[str, ...]
    """The members, so that every link that the answer leaves points forward. Read backwards, it is a build order."""
    remove: tuple[str, ...]
    cuts: tuple[Link, ...]


@dataclass(frozen=True)
class Answer:
    """What to remove or cut. It has been checked to leave no cycle, and nothing in it is redundant."""

    cut: CutKind
    remove: tuple[str, ...]
    cuts: tuple[Link, ...]
    cost: float
    lower_bound: float
    optimal: bool
    tangles: tuple[Tangle, ...]
    """Largest first."""
    warnings: tuple[str, ...] = ()
    stats: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True)
class Regressions:
    """What is new beside a baseline or an earlier revision. Only these fail a gated run."""

    against: str
    """Words for what was compared with, such as "the baseline dfvs-baseline.json" or "origin/main"."""
    cuts: tuple[Link, ...]
    """The links to blame for new cycles."""
    cycles: tuple[tuple[str, ...], ...]
    """For each of `cuts`, a new cycle through it, starting at its source."""
    crashes: tuple[Crash, ...]
    stale: tuple[str, ...] = ()
    """Accepted entries that are no longer needed, each as a line for a person."""


@dataclass(frozen=True)
class Analysis:
    subject: Subject
    graph: Graph
    answer: Answer
    crashes: tuple[Crash, ...] = ()
    regressions: Regressions | None = None
    """None unless the run is gated."""
    warnings: tuple[str, ...] = ()
    stats: Mapping[str, object] = field(default_factory=dict)
    extra: Mapping[str, object] = field(default_factory=dict)
    """Further top-level fields of the JSON report that only this command has."""
