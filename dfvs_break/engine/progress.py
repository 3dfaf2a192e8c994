"""The cost and the bound of the whole graph, kept up to date as its parts improve."""

from __future__ import annotations

from collections.abc import Callable
from threading import Lock

from dfvs_break.engine.incumbent import Incumbent
from dfvs_break.engine.kernels.digraph import Digraph


class Totals:
    """Silent until `publish` is called, once every part has a first answer."""

    def __init__(self, offset: int, listener: Callable[[float, float], None] | None) -> None:
        self._cost = self._bound = offset
        self._listener = listener
        self._public = False
        self._lock = Lock()

    def track(self, graph: Digraph) -> Incumbent:
        incumbent = Incumbent(graph, self._change)
        self._cost += incumbent.cost
        return incumbent

    def publish(self) -> None:
        self._public = True
        self._change(0, 0)

    def _change(self, cost: int, bound: int) -> None:
        with self._lock:
            self._cost += cost
            self._bound += bound
            if self._public and self._listener:
                self._listener(self._cost, self._bound)
