"""Crashes as a person meets them: one finding for each cause, however many entry modules run into it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from dfvs_break.graph import Crash, Step
from dfvs_break.reports.words import count


@dataclass(frozen=True)
class CrashGroup:
    shortest: Crash
    """The crash with the shortest chain, which is the easiest to follow."""
    others: tuple[str, ...]
    """The other entry modules that fail for the same reason."""

    @property
    def headline(self) -> str:
        return f"`import {self.shortest.entry}` raises {self.shortest.error}"

    @property
    def steps(self) -> list[Step]:
        """The chain, with words for every step."""
        crash = self.shortest
        fallbacks = [f"imports {step.module}" for step in crash.chain[1:]]
        fallbacks.append(f"needs {crash.provider}.{crash.name}, which is not defined yet")
        return [
            Step(step.module, step.path, step.line, step.hint or fallback)
            for step, fallback in zip(crash.chain, fallbacks, strict=True)
        ]

    @property
    def others_lead(self) -> str:
        return f"{count(len(self.others), 'more module')} {'fails' if len(self.others) == 1 else 'fail'} the same way"


def group_crashes(crashes: Iterable[Crash]) -> list[CrashGroup]:
    """Those that break the most entry modules come first."""
    by_cause: dict[tuple[str, str, str], list[Crash]] = {}
    for crash in crashes:
        by_cause.setdefault(crash.cause, []).append(crash)
    groups = []
    for _, alike in sorted(by_cause.items()):
        shortest = min(alike, key=lambda crash: (len(crash.chain), crash.entry))
        groups.append(CrashGroup(shortest, tuple(sorted(crash.entry for crash in alike if crash is not shortest))))
    return sorted(groups, key=lambda group: -len(group.others))
