"""When a piece of work has to end."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from threading import Event
from time import monotonic

from dfvs_break.engine.kernels.digraph import COMPILED

SLICE = 2_000_000 if COMPILED else 100_000
"""Steps that a kernel takes between two looks at the budget: some milliseconds."""


@dataclass(frozen=True)
class Budget:
    deadline: float = math.inf
    """On the clock of `time.monotonic`."""
    stop: Event = field(default_factory=Event)

    @property
    def remaining(self) -> float:
        """Seconds left, which may be infinite."""
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - monotonic())

    @property
    def spent(self) -> bool:
        return self.stop.is_set() or monotonic() >= self.deadline

    def at_most(self, seconds: float) -> Budget:
        return Budget(min(self.deadline, monotonic() + seconds), self.stop)

    def share(self, fraction: float) -> Budget:
        """That part of the time that is left."""
        return self.at_most(self.remaining * fraction)
