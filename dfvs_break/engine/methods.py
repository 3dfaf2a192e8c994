"""What each `--method` does with the parts that the reductions leave."""

from __future__ import annotations

from collections.abc import Sequence

from dfvs_break.engine.branching import Branching
from dfvs_break.engine.budget import Budget
from dfvs_break.engine.construct import complete
from dfvs_break.engine.incumbent import Incumbent
from dfvs_break.engine.kernels.packing import packing_bound
from dfvs_break.engine.options import SolverOptions


def start(incumbents: Sequence[Incumbent], options: SolverOptions, budget: Budget) -> None:
    for incumbent in incumbents:
        incumbent.offer(complete(incumbent.graph, None, budget), "construction")
        incumbent.raise_bound(packing_bound(incumbent.graph), "packing")


def improve(incumbents: Sequence[Incumbent], options: SolverOptions, budget: Budget) -> None:
    for incumbent in incumbents:
        Branching(incumbent).run(1_000_000, budget)
