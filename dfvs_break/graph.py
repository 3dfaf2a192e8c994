"""The labelled graph that adapters make and reports read."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Node:
    """A module, package, transaction or vertex."""

    name: str
    cost: float = 1
    kept: bool = False
    effort: int = 0
    """Decides among answers of equal cost: the least total effort wins, then the first by name."""
    path: str | None = None
    line: int | None = None
    hint: str = ""
    """One line for a person about this node."""
    details: Mapping[str, object] = field(default_factory=dict, hash=False)
    """Further facts, as JSON values."""


@dataclass(frozen=True, slots=True)
class Link:
    """One thing that a person can cut: an import statement, a requirement, a wait or an arc.

    It carries an edge from `source` to each of `targets`, and cutting it removes them all at one cost.
    """

    source: str
    targets: tuple[str, ...]
    implicit: tuple[str, ...] = ()
    """Those of `targets` that are only loaded on the way to another."""
    path: str | None = None
    line: int | None = None
    text: str = ""
    """The link as it is written in its source."""
    kind: str = ""
    cost: float = 1
    protected: bool = False
    """`--cut edges` never cuts it, and `--cut nodes` lists it only where nothing else will do."""
    ignored: bool = False
    """Its author asked for it to be left out of the analysis."""
    effort: int = 0
    advice: str | None = None
    hint: str = ""
    """One line for a person: what to do about this link, or what brings it in."""
    details: Mapping[str, object] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Graph:
    """Arc `i` leads from `names[tails[i]]` to `names[heads[i]]`. Parallel arcs and self-loops are allowed.

    The arcs are flat arrays so that a bare graph of millions needs no object per node or arc. Adapters that have
    more to say use `from_links`.
    """

    names: Sequence[str]
    tails: array[int]
    heads: array[int]
    nodes: Mapping[str, Node] = field(default_factory=dict)
    """The nodes that have more than a name."""
    links: Sequence[Link] = ()
    """Empty in a bare graph, where every arc is a link of its own."""
    arc_links: array[int] | None = None
    """For each arc, its place in `links`."""
    arc_costs: Sequence[float] | None = None
    """The costs of a bare graph's arcs, if they are not all 1."""

    @classmethod
    def from_links(cls, nodes: Iterable[Node], links: Iterable[Link]) -> Graph:
        """Sort both, so that no answer depends on the order of reading. Ends that `nodes` lacks are added."""
        labelled = {node.name: node for node in nodes}
        ordered = sorted(
            links, key=lambda link: (link.source, link.targets, link.path or "", link.line or 0, link.text)
        )
        names = sorted(labelled.keys() | {name for link in ordered for name in (link.source, *link.targets)})
        index = {name: number for number, name in enumerate(names)}
        tails = array("i", [index[link.source] for link in ordered for _ in link.targets])
        heads = array("i", [index[target] for link in ordered for target in link.targets])
        arc_links = array("i", [number for number, link in enumerate(ordered) for _ in link.targets])
        return cls(names, tails, heads, labelled, ordered, arc_links)

    def node(self, name: str) -> Node:
        return self.nodes.get(name) or Node(name)

    def link_of(self, arc: int) -> Link:
        """The link that carries `arc`."""
        if self.arc_links is not None:
            return self.links[self.arc_links[arc]]
        cost = 1 if self.arc_costs is None else self.arc_costs[arc]
        return Link(self.names[self.tails[arc]], (self.names[self.heads[arc]],), cost=cost)


@dataclass(frozen=True, slots=True)
class Step:
    """One module of a crash's chain, and the line that it is running."""

    module: str
    path: str
    line: int
    hint: str = ""
    """What that line does, such as "imports shop.cart"."""


@dataclass(frozen=True, slots=True)
class Crash:
    """Importing `entry` first raises `error` at the last step of `chain`, which needs `name` from `provider`."""

    entry: str
    error: str
    chain: tuple[Step, ...]
    provider: str
    name: str

    @property
    def cause(self) -> tuple[str, str, str]:
        """Equal for entries that fail for one reason, and free of line numbers."""
        return (self.chain[-1].module, self.provider, self.name)


@dataclass(frozen=True)
class Reading:
    """All that an adapter learnt from its source."""

    graph: Graph
    crashes: tuple[Crash, ...] = ()
    warnings: tuple[str, ...] = ()
    stats: Mapping[str, object] = field(default_factory=dict)
