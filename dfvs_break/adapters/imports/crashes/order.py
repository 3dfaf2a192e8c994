"""Asks what would happen without one import: even an unused one can keep the others in a safe order."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property

from dfvs_break.adapters.imports.crashes.events import Place, Trace, filtered
from dfvs_break.adapters.imports.crashes.replay import Replay
from dfvs_break.adapters.imports.names import Names

MAX_MODULES = 30
"""Each question replays the tangle from each of its modules, so larger tangles are not asked."""


class Order:
    def __init__(self, names: Names, traces: Mapping[str, Trace], suspects: Collection[str]) -> None:
        self.names = names
        self.traces = traces
        self.suspects = suspects

    def broken_without(self, place: Place) -> str | None:
        """An entry module that imports today, and would fail without the statement at `place`."""
        trace = self.traces[place[0]]
        shorter = replace(trace, events=filtered(trace.events, lambda event: event.place != place))
        return min(self._failing({**self.traces, place[0]: shorter}) - self._failing_today, default=None)

    @cached_property
    def _failing_today(self) -> set[str]:
        return self._failing(self.traces)

    def _failing(self, traces: Mapping[str, Trace]) -> set[str]:
        replay = Replay(self.names, traces, self.suspects)
        return {entry for entry in replay.entries() if replay.run(entry)}
