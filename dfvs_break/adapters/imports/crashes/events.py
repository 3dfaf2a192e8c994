"""A module's trace: the few things in its loading whose outcome depends on what else is loading."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

LOAD, FROM, ATTRIBUTE, STAR, GLOBAL = range(5)
"""`import module`; `from module import name`; `module.name`; `from module import *`; a read of one's own `name`."""

END = 1 << 60
"""A position past the end of every trace."""

Place: TypeAlias = tuple[str, int]
"""A module and a line."""


class Event(NamedTuple):
    action: int
    module: str
    name: str
    sure: bool
    """Whether it happens whenever the module loads. One that may not happen is never blamed."""
    position: int
    """How many events of the trace come before it."""
    place: Place
    calls: tuple[tuple[Place, str], ...]
    """The calls that lead there from the top level, each with the name of its function."""
    by_all: bool = False
    """Part of a star import, which happens only if `module` has set `__all__` by then."""

    @property
    def target(self) -> str:
        return f"{self.module}.{self.name}" if self.name else self.module


class Attempt(NamedTuple):
    """A `try` statement that is sure to be reached."""

    body: list[Event | Attempt]
    handlers: list[tuple[frozenset[str], list[Event | Attempt]]]
    """The errors that each catches, and what it does then."""
    binds: tuple[str, ...]
    """The names that nothing but this body binds."""


@dataclass
class Trace:
    events: list[Event | Attempt] = field(default_factory=list)
    bound: dict[str, tuple[int, int]] = field(default_factory=dict)
    """For each name, the position from which it may be bound, and the line that binds it."""
    open_from: int = END + 1
    """The position from which the module may have any name at all."""
    fragile: dict[str, str] = field(default_factory=dict)
    """The names that a cycle can keep from ever being bound: with the one star import's module, or "" if in a `try`."""

    def has(self, name: str, position: int) -> bool:
        return position >= self.open_from or (name in self.bound and self.bound[name][0] <= position)


def flat_events(events: list[Event | Attempt]) -> Iterator[Event]:
    for event in events:
        if isinstance(event, Event):
            yield event
        else:
            yield from flat_events(event.body)
            for _, handler in event.handlers:
                yield from flat_events(handler)


def filtered(events: list[Event | Attempt], keep: Callable[[Event], bool]) -> list[Event | Attempt]:
    kept: list[Event | Attempt] = []
    for event in events:
        if isinstance(event, Attempt):
            handlers = [(errors, filtered(handler, keep)) for errors, handler in event.handlers]
            kept.append(Attempt(filtered(event.body, keep), handlers, event.binds))
        elif keep(event):
            kept.append(event)
    return kept
