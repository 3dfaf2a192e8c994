"""What the two formulations share. Their variable x(v) is 1 - y(v) of the published models: 1 if v is removed."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from array import array
from collections.abc import Sequence
from dataclasses import dataclass

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.kernels.digraph import KEPT, Digraph
from dfvs_break.engine.milp.model import Columns, Rows

MAX_VERTICES = 250_000
MAX_ROWS = 400_000
MAX_ENTRIES = 3_000_000
"""With a larger model a solver needs more than a gigabyte."""


@dataclass(frozen=True)
class Scale:
    """Turns whole costs into an objective that solvers handle well, and their bounds back into whole costs."""

    step: int
    """Every answer costs a multiple of this."""
    unit: int
    """The cost that is 1 to the solver."""
    columns: int

    @classmethod
    def of(cls, costs: list[int]) -> Scale:
        step = math.gcd(*costs) or 1
        return cls(step, step << max((max(costs) // step).bit_length() - 24, 0), len(costs))

    def just_below(self, cost: int) -> float:
        """An objective between this cost and the next lower one."""
        return (cost - self.step / 2) / self.unit

    def whole_bound(self, bound: float) -> int:
        """The least whole cost that a solver's finite bound proves, allowing for its tolerances."""
        tolerance = 1e-4 + 1e-7 * self.columns + 1e-9 * abs(bound)
        return max(math.ceil((bound - tolerance) * self.unit / self.step), 0) * self.step


class Formulation(ABC):
    """A model of one graph. Every answer satisfies its rows, so whatever bounds the model bounds the answers."""

    def __init__(self, graph: Digraph, potentials: int = 0) -> None:
        self.graph = graph
        costs = [0 if cost >= KEPT else cost for cost in graph.costs]
        self.scale = Scale.of(costs)
        objective = array("d", [cost / self.scale.unit for cost in costs]) + array("d", [0]) * potentials
        uppers = array("d", list(graph.removable())) + array("d", [graph.n]) * potentials
        self.columns = Columns(objective, uppers, graph.n)
        self.rows = Rows()

    @staticmethod
    @abstractmethod
    def fits(graph: Digraph) -> bool:
        """Whether the model of this graph stays within the limits on size."""

    @abstractmethod
    def build(self, budget: Budget) -> bool:
        """Add the first rows, and say whether that was done in time. A later call goes on from there."""

    @abstractmethod
    def add_violated(self, values: Sequence[float]) -> int:
        """Add rows that these values of the columns violate, and count them."""

    @abstractmethod
    def values_of(self, removed: bytearray) -> array[float]:
        """The value of every column for an answer."""

    def removed_by(self, values: Sequence[float]) -> bytearray:
        return bytearray([value > 0.5 for value in values[: self.graph.n]])
