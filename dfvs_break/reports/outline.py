"""What a person is told, and in which order. The text and Markdown reports differ only in how they set it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeVar, cast

from dfvs_break.analysis import LOCKS, PACKAGES, Analysis, Regressions, Tangle
from dfvs_break.graph import Crash, Link
from dfvs_break.reports.crashes import CrashGroup, group_crashes
from dfvs_break.reports.plan import cuts_by_node, easiest_first
from dfvs_break.reports.words import (
    acts_on_links,
    count,
    count_crashes,
    count_nodes,
    cycle_text,
    link_text,
    number,
    place,
    removal_verb,
    shorten,
    tangle_noun,
)

T = TypeVar("T")
Role = Literal["words", "title", "alarm", "aside", "code", "name", "place"]


class Span(NamedTuple):
    role: Role
    text: str
    then: str = ""
    """Punctuation that follows, outside the span's style."""


@dataclass(frozen=True)
class Item:
    """One entry of a nested list. Depth 0 begins a section."""

    depth: int
    spans: tuple[Span, ...]
    note: str = ""


@dataclass(frozen=True)
class Limits:
    """How long each kind of list may be."""

    sections: int
    nodes: int
    cuts: int
    names: int
    text: int


EVERYTHING = Limits(*[2**62] * 5)
# From the most generous to the tightest: a report takes the first that fits its space.
LIMITS = (
    Limits(sections=30, nodes=40, cuts=40, names=200, text=100),
    Limits(sections=12, nodes=12, cuts=8, names=100, text=100),
    Limits(sections=10, nodes=10, cuts=5, names=60, text=100),
    Limits(sections=10, nodes=8, cuts=3, names=60, text=100),
    Limits(sections=8, nodes=6, cuts=2, names=40, text=100),
    Limits(sections=6, nodes=4, cuts=2, names=30, text=100),
    Limits(sections=4, nodes=3, cuts=2, names=20, text=100),
)


class Outline:
    def __init__(self, analysis: Analysis, limits: Limits) -> None:
        self._analysis = analysis
        self._subject = analysis.subject
        self._limits = limits
        self.shortened = False
        """Whether a limit left something out."""
        self.items = list(self._items())

    def _items(self) -> Iterator[Item]:
        regressions = self._analysis.regressions
        if regressions is None or self._limits is EVERYTHING:
            yield from self._crashes(self._analysis.crashes, "Crash")
            yield from self._tangles()
        if regressions is not None:
            yield from self._regressions(regressions)

    def _first(self, things: Sequence[T], most: int) -> tuple[Sequence[T], Sequence[T]]:
        """Those to show and those to leave out. Saying "1 more" would take the room of that one."""
        if len(things) <= most + 1:
            return things, ()
        self.shortened = True
        return things[:most], things[most:]

    def _crashes(self, crashes: Sequence[Crash], label: str) -> Iterator[Item]:
        groups, rest = self._first(group_crashes(crashes), self._limits.sections)
        for group in groups:
            yield from self._crash(group, label)
        if rest:
            yield _more(0, count_crashes(len(rest)))

    def _crash(self, group: CrashGroup, label: str) -> Iterator[Item]:
        yield Item(0, (Span("alarm", label, ":"), Span("words", group.headline)))
        for step in group.steps:
            yield Item(1, (Span("place", place(step.path, step.line)), Span("words", step.hint)))
        if group.others:
            yield self._names(1, Span("words", group.others_lead, ":"), group.others, self._limits.cuts)

    def _tangles(self) -> Iterator[Item]:
        answer = self._analysis.answer
        if not answer.tangles:
            yield from self._remedy(0, answer.remove, answer.cuts)
        tangles, rest = self._first(answer.tangles, self._limits.sections)
        for position, tangle in enumerate(tangles, 1):
            yield from self._tangle(tangle, f"{position:,} of {len(answer.tangles):,}")
        if rest:
            members = count_nodes(sum(len(tangle.members) for tangle in rest), self._subject)
            yield _more(0, f"{count(len(rest), 'tangle')}, with {members} in all")

    def _tangle(self, tangle: Tangle, position: str) -> Iterator[Item]:
        title = Span("title", f"{tangle_noun(self._subject)} {position}", ":")
        size = Span("words", f"{count_nodes(len(tangle.members), self._subject)}, such as")
        yield Item(0, (title, size, self._cycle(tangle.example)))
        yield from self._remedy(1, tangle.remove, tangle.cuts)
        if self._subject == PACKAGES:
            yield self._names(1, Span("words", "Then build in this order", ":"), tangle.order[::-1], self._limits.names)
        elif self._limits is EVERYTHING and len(tangle.members) > len(tangle.example):
            yield self._names(1, Span("words", "Members", ":"), tangle.members, self._limits.names)

    def _remedy(self, depth: int, remove: Sequence[str], cuts: Sequence[Link]) -> Iterator[Item]:
        analysis = self._analysis
        if analysis.answer.cut == "edges":
            if cuts:
                yield Item(depth, (Span("words", f"Cut {count(len(cuts), self._subject.link)}"),))
                yield from self._cuts(depth + 1, easiest_first(cuts), self._limits.nodes * self._limits.cuts)
        elif acts_on_links(analysis):
            yield from self._plan(depth, cuts_by_node(remove, cuts))
        elif self._subject == LOCKS:  # no victim is left out, since ending only some would waste their work
            for name in remove:
                yield from self._victim(depth, name)
        elif remove:
            yield self._names(depth, Span("words", "Take out"), remove, self._limits.names)

    def _plan(self, depth: int, plan: dict[str, list[Link]]) -> Iterator[Item]:
        names, rest = self._first(list(plan), self._limits.nodes)
        for name in names:
            how = f"by cutting {count(len(plan[name]), self._subject.link)}" if plan[name] else "by the cuts above"
            yield self._removal(depth, name, Span("words", how))
            yield from self._cuts(depth + 1, plan[name], self._limits.cuts, name)
        if rest:
            work = count(sum(len(plan[name]) for name in rest), self._subject.link)
            heaviest = sorted(rest, key=lambda name: -len(plan[name]))
            lead = Span("words", f"Take out {len(rest):,} more by cutting {work}", ":")
            yield self._names(depth, lead, heaviest, self._limits.nodes)

    def _victim(self, depth: int, name: str) -> Iterator[Item]:
        """The statements that end it stand alone, to be copied."""
        node = self._analysis.graph.node(name)
        statements = [ending["statement"] for ending in cast("list[dict[str, str]]", node.details.get("end", []))]
        note = node.hint
        for statement in statements:
            note = note.replace(statement, "")
        yield self._removal(depth, name, note=note.rstrip(";: "))
        yield from (Item(depth + 1, (Span("code", statement),)) for statement in statements)

    def _removal(self, depth: int, name: str, *how: Span, note: str = "") -> Item:
        verb, cost = removal_verb(self._analysis, name), self._analysis.graph.node(name).cost
        return Item(depth, (Span("words", verb), Span("name", name), *_cost(cost), *how), note)

    def _cuts(self, depth: int, cuts: Sequence[Link], most: int, removed: str | None = None) -> Iterator[Item]:
        shown, rest = self._first(cuts, most)
        for link in shown:
            yield self._cut(depth, link, removed)
        if rest:
            yield _more(depth, count(len(rest), self._subject.link))

    def _cut(self, depth: int, link: Link, removed: str | None = None) -> Item:
        where = [Span("place", place(link.path, link.line))] if link.path else []
        text = Span("code", shorten(link_text(link, self._subject), self._limits.text))
        # Without this, nothing in the statement would show what it has to do with the module above it.
        detour = [Span("aside", f"(loads {removed} first)")] if removed in link.implicit else []
        return Item(depth, (*where, text, *detour, *_cost(link.cost)), link.hint)

    def _regressions(self, regressions: Regressions) -> Iterator[Item]:
        yield from self._crashes(regressions.crashes, "New crash")
        news, rest = self._first(list(zip(regressions.cuts, regressions.cycles, strict=True)), self._limits.sections)
        for link, cycle in news:
            yield Item(0, (Span("alarm", "New cycle", ":"), self._cycle(cycle)))
            yield self._cut(1, link)
        if rest:
            yield _more(0, count(len(rest), "new cycle"))
        if regressions.stale:
            yield Item(0, (Span("title", "No longer needed", ":"), Span("words", "`--update-baseline` drops these")))
            entries, unlisted = self._first(regressions.stale, self._limits.sections)
            yield from (Item(1, (Span("words", entry),)) for entry in entries)
            if unlisted:
                yield _more(1, count(len(unlisted), "entry", "entries"))

    def _cycle(self, cycle: Sequence[str]) -> Span:
        return Span("code", cycle_text(cycle, whole=self._limits is EVERYTHING))

    def _names(self, depth: int, lead: Span, names: Sequence[str], most: int) -> Item:
        shown, rest = self._first(names, most)
        spans = [lead, *(Span("name", name, ",") for name in shown[:-1]), Span("name", shown[-1])]
        if rest:
            spans.append(Span("aside", f"and {len(rest):,} more"))
        return Item(depth, tuple(spans))


def _more(depth: int, things: str) -> Item:
    amount, _, noun = things.partition(" ")
    return Item(depth, (Span("aside", f"... and {amount} more {noun}"),))


def _cost(cost: float) -> list[Span]:
    return [] if cost == 1 else [Span("aside", f"(cost {number(cost)})")]
