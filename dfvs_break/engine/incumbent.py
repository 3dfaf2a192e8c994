"""The best that is known about one component. Searches and proofs meet here, from any thread."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from threading import Lock

from dfvs_break.engine.kernels.components import is_acyclic
from dfvs_break.engine.kernels.digraph import KEPT, Digraph


class Incumbent:
    """`best` is always a checked answer, replaced and never changed in place. It starts as all removable vertices."""

    def __init__(self, graph: Digraph, on_change: Callable[[int, int], None] | None = None) -> None:
        self.graph = graph
        self.best: bytearray = graph.removable()
        self.cost: int = graph.cost_of(self.best)
        self.bound = 0
        self.stats: dict[str, object] = {}
        """What the methods did, as JSON values. Across components `repairs` and `improvements` are added up."""
        self.warnings: list[str] = []
        self.saved: Counter[str] = Counter()
        """By how much each source lowered the cost."""
        self.raised: Counter[str] = Counter()
        """By how much each source raised the bound."""
        self.memory: dict[str, object] = {}
        """What a method wants to find again when it is next called on this component."""
        self._on_change = on_change
        self._lock = Lock()

    @property
    def proved(self) -> bool:
        return self.bound >= self.cost

    def offer(self, removed: bytearray, source: str) -> bool:
        """Take a copy of `removed` if it is cheaper than the best so far, and say whether it was."""
        cost = self.graph.cost_of(removed)
        if self.cost <= cost < KEPT:
            return False
        answer = bytearray(removed)
        if cost >= KEPT or not is_acyclic(self.graph, answer):
            raise AssertionError(f"{source} offered an answer that is not valid")
        with self._lock:
            saving = self.cost - cost
            if saving <= 0:
                return False
            self.best, self.cost = answer, cost
            self.saved[source] += saving
            self._changed(-saving, 0)
        return True

    def raise_bound(self, bound: int, source: str) -> None:
        """Record that no answer costs less than `bound`."""
        with self._lock:
            rise = bound - self.bound
            if rise > 0:
                self.bound = bound
                self.raised[source] += rise
                self._changed(0, rise)

    def _changed(self, cost_change: int, bound_change: int) -> None:
        if self.bound > self.cost:
            raise AssertionError(f"the lower bound {self.bound} exceeds the cost {self.cost} of a valid answer")
        if self._on_change:
            self._on_change(cost_change, bound_change)
