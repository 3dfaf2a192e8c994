"""Runs traces in the interpreter's order, from one entry module at a time.

The replay loads all that the interpreter may load, and blames only what it is sure to do. A module that is loaded too
eagerly is merely not examined later, so doubt can hide a crash but cannot invent one.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple, TypeAlias

from dfvs_break.adapters.imports.components import components
from dfvs_break.adapters.imports.crashes.events import (
    ATTRIBUTE,
    END,
    FROM,
    GLOBAL,
    LOAD,
    STAR,
    Attempt,
    Event,
    Trace,
    flat_events,
)
from dfvs_break.adapters.imports.names import Names
from dfvs_break.adapters.imports.project import lineage

MAX_DEPTH = 200
"""Imports that nest deeper end in a RecursionError instead."""
_ERRORS = {FROM: "ImportError", ATTRIBUTE: "AttributeError", GLOBAL: "NameError"}

Lost: TypeAlias = frozenset[tuple[str, str]]
"""Names that their module never got, because a star import came too early or a `try` swallowed a failure."""


class Failure(NamedTuple):
    error: str
    events: tuple[Event, ...]
    """The import that each loading module is at, then the event that fails."""
    why: str
    """Of the name that the last event asks for: "early", "loading", "unloaded" or "lost"."""


class _TooDeep(Exception):
    pass


class Replay:
    """Only `suspects` can lack a name. The other traces just decide in which order the suspects load."""

    def __init__(self, names: Names, traces: Mapping[str, Trace], suspects: Collection[str]) -> None:
        self.names = names
        self.traces = traces
        self.bits = {module: 1 << number for number, module in enumerate(sorted(suspects))}
        self.steps = 0
        self.lost_any = False
        self._lineages: dict[str, list[str]] = {}
        self._groups: dict[str, int] = {}
        self._reach: dict[str, int] = {}
        self._memo: dict[tuple[str, int, Lost, bool], tuple[int, Lost, Failure | None]] = {}
        self._group_modules()
        self._reset()

    def _reset(self) -> None:
        self._loading: dict[str, int] = {}  # the stack of modules, each with the position that it has reached
        self._loaded = 0  # the bits of the suspects that have finished
        self._passed: set[str] = set()  # some of the other modules that have
        self._lost: Lost = frozenset()

    def _lineage(self, module: str) -> list[str]:
        if module not in self._lineages:
            self._lineages[module] = [name for name in lineage(module) if name in self.traces]
        return self._lineages[module]

    def _touched(self, event: Event) -> str:
        """The target if that is a module, else the module that holds it. There are far fewer modules than names."""
        return target if event.name and (target := event.target) in self.names.project.known else event.module

    def _group_modules(self) -> None:
        """Group the modules that can affect each other, and note which suspects each can reach."""
        successors = {
            module: set(self._lineage(module)).union(
                *[self._lineage(self._touched(e)) for e in flat_events(trace.events)]
            )
            for module, trace in self.traces.items()
        }
        for number, members in enumerate(components(successors)):
            reach = 0
            for member in members:
                for module in successors[member]:
                    reach |= self._reach.get(module) or self.bits.get(module, 0)
            self._groups.update(dict.fromkeys(members, number))
            self._reach.update(dict.fromkeys(members, reach))

    def entries(self) -> list[str]:
        """All modules, in the order that lets each reuse most of the work for those before."""
        return list(self._groups)

    def run(self, entry: str) -> Failure | None:
        """How `import entry` fails in a fresh interpreter."""
        self._reset()
        try:
            failure = self._load(entry, True, -1)
        except _TooDeep:
            return None
        self.lost_any |= bool(self._lost)
        return failure

    def _is_imported(self, module: str) -> bool:
        return module in self._loading or module in self._passed or bool(self.bits.get(module, 0) & self._loaded)

    def _load(self, target: str, sure: bool, group: int) -> Failure | None:
        if self._is_imported(target):
            return None
        for module in self._lineage(target):
            if self._is_imported(module):
                continue
            failure = (self._execute if self._groups[module] == group else self._execute_once)(module, sure)
            if failure:
                return failure
        return None

    def _execute_once(self, module: str, sure: bool) -> Failure | None:
        """Nothing that `module` reaches is loading, so the outcome depends only on which suspects are loaded."""
        reach = self._reach[module]
        if reach & self._loaded == reach and not self._lost:
            return None
        key = (module, self._loaded & reach, self._lost, sure)
        if key not in self._memo:
            failure = self._execute(module, sure)
            self._memo[key] = (self._loaded & reach, self._lost, failure)
        loaded, self._lost, failure = self._memo[key]
        self._loaded |= loaded
        if failure and len(failure.events) + len(self._loading) > MAX_DEPTH:
            raise _TooDeep
        return failure

    def _execute(self, module: str, sure: bool) -> Failure | None:
        if len(self._loading) == MAX_DEPTH:
            raise _TooDeep
        self._loading[module] = 0
        failure = self._play(module, self.traces[module].events, sure)
        del self._loading[module]
        if failure:
            self._lost = frozenset(pair for pair in self._lost if pair[0] != module)
        elif module in self.bits:
            self._loaded |= self.bits[module]
        else:
            self._passed.add(module)
        return failure

    def _play(self, module: str, events: list[Event | Attempt], sure: bool) -> Failure | None:
        self.steps += len(events) + 1
        for event in events:
            failure = (
                self._step(module, event, sure) if isinstance(event, Event) else self._attempt(module, event, sure)
            )
            if failure:
                return failure
        return None

    def _step(self, module: str, event: Event, sure: bool) -> Failure | None:
        self._loading[module] = event.position
        sure = sure and event.sure
        if event.by_all and not self._has_all(event.module):
            return None
        if event.action == LOAD or (event.action == FROM and event.target in self.names.project.known):
            needed = event.action == LOAD or self._lacks(event.module, event.name)
            failure = self._load(event.target, sure, self._groups[module]) if needed else None
            return failure and Failure(failure.error, (event, *failure.events), failure.why)
        if sure and event.action == STAR:
            self._star(module, event.module)
        elif sure and (why := self._missing(event)):
            return Failure(_ERRORS[event.action], (event,), why)
        return None

    def _attempt(self, module: str, attempt: Attempt, sure: bool) -> Failure | None:
        failure = self._play(module, attempt.body, sure)
        if failure is None:
            for _, handler in attempt.handlers:  # the body may fail for a reason that we cannot see
                self._play(module, handler, False)
            return None
        for errors, handler in attempt.handlers:
            if failure.error in errors:
                trace, position = self.traces[module], self._loading[module]
                self._lose(module, [name for name in attempt.binds if not trace.has(name, position)])
                return self._play(module, handler, sure)
        return failure

    def _lose(self, module: str, names: list[str]) -> None:
        if names and module in self.bits:
            self._lost = self._lost.union([(module, name) for name in names])

    def _lacks(self, module: str, name: str) -> bool:
        """Whether it is sure not to have `name` just now, submodules aside."""
        if module not in self.bits:
            return not self.names.bindings(module, name) and "__getattr__" not in self.names.of(module).bindings
        trace, position = self.traces[module], self._loading.get(module, END)
        if (module, name) in self._lost and name in trace.fragile:
            return position < trace.open_from
        return not trace.has(name, position)

    def _missing(self, event: Event) -> str | None:
        """Why a cycle keeps the name from being there. One that is never there is not a cycle's doing."""
        module, name, child = event.module, event.name, event.target
        if not self._lacks(module, name):
            return None
        if event.action != GLOBAL and child in self.names.project.known:
            if child in self._loading:
                return "loading" if child in self.bits else None
            waiting = module in self._loading and child in self.bits and not self._is_imported(child)
            return "unloaded" if waiting and self._loads(module, child) else None
        if module not in self.bits or name not in self.traces[module].bound:
            return None
        return "lost" if (module, name) in self._lost else "early"

    def _loads(self, package: str, child: str) -> bool:
        return any(child in lineage(event.module) for event in flat_events(self.traces[package].events))

    def _has_all(self, module: str) -> bool:
        if module not in self._loading or module not in self.bits:
            return "__all__" in self.names.of(module).bindings
        return self.traces[module].bound.get("__all__", (END, 0))[0] <= self._loading[module]

    def _star(self, module: str, provider: str) -> None:
        """Without `__all__`, a star import takes what is there and misses the rest in silence."""
        if provider not in self._loading and not self._lost:
            return
        if provider in self.bits and not self._has_all(provider):
            taken = [name for name, origin in self.traces[module].fragile.items() if origin == provider]
            self.steps += len(taken)
            known = self.names.project.known
            self._lose(module, [n for n in taken if self._lacks(provider, n) and f"{provider}.{n}" not in known])
