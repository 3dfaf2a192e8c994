"""The published ways to choose k, the number of removed vertices that one step puts back."""

from __future__ import annotations

from random import Random

from dfvs_break.engine.milp import tables
from dfvs_break.engine.milp.tables import Shape


def draw_degree(destruction: str | int, formulation: str, shape: Shape, removed: int, random: Random) -> int:
    """The k of one step, when the current answer removes `removed` vertices. It may be more than those."""
    if isinstance(destruction, int):
        return destruction
    best_here, most_often_best_here = tables.look_up(tables.K_BY_TWO_CYCLES, shape.two_cycles)[formulation]
    triple = tables.BEST_TRIPLE[formulation]
    match destruction:
        case "random":
            least = min(max(5, round(0.1 * removed)), 1000)
            return random.randint(least, max(least, min(1000, round(0.35 * removed))))
        case "two-cycles":
            return best_here
        case "best-triple":
            return random.choice(random.choice(triple))
        case "two-cycles-best-triple":
            return random.choice((best_here, most_often_best_here, *triple[0]))
        case "two-cycles-regression":
            return _power_law(tables.TWO_CYCLES_REGRESSION[formulation], shape.two_cycles)
        case "vertices-regression":
            return _power_law(tables.VERTICES_REGRESSION[formulation], shape.vertices)
    raise ValueError(f"{destruction} is not a published way to choose k")


def _power_law(law: tuple[float, float], x: int) -> int:
    factor, exponent = law
    # Without 2-cycles the formula gives 0, and a step that puts back one vertex is no more than the one-flip search.
    return max(2, round(factor * float(max(x, 1) ** exponent)))
