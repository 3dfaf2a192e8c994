"""The model after Miller, Tucker and Zemlin: a potential rises along every arc into a vertex that is left.

The published model adds a source with potential 0 and an arc to every vertex. Its rows follow from
potential(v) + x(v) >= 1, so the source appears here only in the constant n + 1.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.kernels.components import topological_order
from dfvs_break.engine.kernels.digraph import Digraph
from dfvs_break.engine.milp.formulation import MAX_ROWS, MAX_VERTICES, Formulation


class MtzModel(Formulation):
    """Column n + v is the potential of v."""

    def __init__(self, graph: Digraph) -> None:
        super().__init__(graph, potentials=graph.n)
        self._vertices_done = 0

    @staticmethod
    def fits(graph: Digraph) -> bool:
        return graph.n <= MAX_VERTICES and graph.n + graph.m <= MAX_ROWS

    def build(self, budget: Budget) -> bool:
        graph, n = self.graph, self.graph.n
        rises = (1.0, -1.0, n + 1.0)
        for v in range(self._vertices_done, n):
            if budget.spent:
                return False
            self.rows.add((v,) if graph.has_loop(v) else (n + v, v), 1)
            for u in graph.predecessors(v):
                self.rows.add((n + v, n + u, v), 1, rises)
            self._vertices_done += 1
        return True

    def add_violated(self, values: Sequence[float]) -> int:
        return 0

    def values_of(self, removed: bytearray) -> array[float]:
        n = self.graph.n
        values = array("d", list(removed)) + array("d", [0]) * n
        for potential, v in enumerate(topological_order(self.graph, removed) or (), 1):
            values[n + v] = potential
        return values
