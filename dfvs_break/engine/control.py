"""The caller's handle on a running solve."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event


@dataclass(frozen=True)
class Control:
    stop: Event = field(default_factory=Event)
    """Set it, from a signal handler or another thread, and the solve soon returns its best answer so far."""
    progress: Callable[[float, float], None] | None = None
    """Called with the best cost and the lower bound when either changes, possibly from another thread."""
