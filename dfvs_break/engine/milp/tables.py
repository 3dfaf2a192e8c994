"""The tables and formulas of Bresich, Varga, Raidl and Limmer (META 2023) for the model and the degree of destruction.

A table is a tuple of rows `(to, value)`. A row holds from above the row before it up to and including `to`.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import inf
from typing import TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Shape:
    """What the tables ask about a graph."""

    vertices: int
    arcs: int
    two_cycles: int

    @property
    def two_cycles_times_density(self) -> float:
        return self.two_cycles * self.arcs / max(self.vertices * (self.vertices - 1), 1)


# By the number of 2-cycles times the density.
SEARCH_FORMULATION = ((5, "cec"), (20, "mtz"), (700, "cec"), (1000, "mtz"), (3000, "cec"), (7000, "mtz"), (inf, "cec"))
DIRECT_FORMULATION = ((0.04, "mtz"), (0.4, "cec"), (20, "mtz"), (50, "cec"), (150, "mtz"), (500, "cec"), (inf, "mtz"))

# By the number of 2-cycles: the k with the best mean there, and the k that was most often best there.
K_BY_TWO_CYCLES = (
    (100, {"cec": (50, 75), "mtz": (25, 25)}),
    (10_000, {"cec": (200, 500), "mtz": (75_000, 500)}),
    (100_000, {"cec": (200, 2000), "mtz": (5000, 1000)}),
    (200_000, {"cec": (2000, 5000), "mtz": (1000, 5000)}),
    (1_000_000, {"cec": (2000, 1000), "mtz": (500, 500)}),
    (1_200_000, {"cec": (3000, 2000), "mtz": (1000, 500)}),
    (inf, {"cec": (50_000, 2000), "mtz": (3000, 1000)}),
)

# Over all graphs: the k with the best mean, the mode, and the k that was most often best, where MTZ has a tie.
BEST_TRIPLE = {"cec": ((75,), (3000,), (75_000,)), "mtz": ((25,), (25,), (1000, 5000))}

# k = factor * x ** exponent
TWO_CYCLES_REGRESSION = {"cec": (20.14, 0.433), "mtz": (15.85, 0.365)}
VERTICES_REGRESSION = {"cec": (0.1159, 1.004), "mtz": (0.2917, 0.808)}


def look_up(table: tuple[tuple[float, Value], ...], key: float) -> Value:
    return next(value for to, value in table if key <= to)


def choose_formulation(asked: str, table: tuple[tuple[float, str], ...], shape: Shape) -> str:
    return look_up(table, shape.two_cycles_times_density) if asked == "auto" else asked
