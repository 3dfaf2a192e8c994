"""Users' costs as the engine's integers."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from dfvs_break.engine.kernels.digraph import KEPT
from dfvs_break.errors import UsageError

LARGEST_TOTAL = 1 << 53
FLOAT_PRECISION = Fraction(1, 10**12)


@dataclass(frozen=True)
class Costs:
    """`units[v] * unit` is the cost of v. Where that cannot be exact it is rounded down, so that bounds still hold."""

    units: array[int]
    unit: Fraction = Fraction(1)
    given: Sequence[Fraction | int | None] | None = None
    """The true costs, if `units` had to be rounded."""

    def value(self, units: int) -> float:
        return _plain(units * self.unit)

    def totals(self, chosen: Sequence[int], bound: int) -> tuple[float, float, bool]:
        """The cost of `chosen`, the lower bound that the engine's `bound` stands for, and whether the two meet."""
        if self.given is None:
            units = sum(map(self.units.__getitem__, chosen))
            return self.value(units), self.value(bound), units == bound
        cost = sum((self.given[v] or 0 for v in chosen), Fraction(0))
        # A cost below one unit was rounded up, since the engine's costs are positive.
        excess = sum(self.unit - given for given in self.given if given is not None and given < self.unit)
        floor = max(Fraction(0), bound * self.unit - excess)
        # Fractions such as random() are only known to the precision of a float, and so is their proof.
        if cost - floor <= (cost * FLOAT_PRECISION if cost.denominator > 1 else 0):
            return _plain(cost), _plain(cost), True
        return _plain(cost), _plain(floor), False


def exact(cost: float) -> Fraction | int:
    """The number that was meant: 0.1 is a tenth, and 1 / 3 a third."""
    if isinstance(cost, int) and cost > 0:
        return cost
    if not 0 < cost < math.inf:
        raise UsageError(f"a cost must be a positive number, not {cost!r}")
    value = Fraction(cost)
    if isinstance(cost, float) and value.denominator != 1:
        simple = value.limit_denominator(1000)
        value = simple if float(simple) == cost else Fraction(repr(float(cost)))
    return value.numerator if value.denominator == 1 else value


def to_units(costs: Sequence[Fraction | int | None]) -> Costs:
    """None stands for what must be kept."""
    distinct = {cost for cost in costs if cost is not None}
    unit = Fraction(math.gcd(*(cost.numerator for cost in distinct)) or 1, math.lcm(*(c.denominator for c in distinct)))
    total = sum(cost for cost in costs if cost is not None)
    rounded = total / unit > LARGEST_TOTAL
    if rounded:
        unit = Fraction(2) ** (math.ceil(total).bit_length() if total > 1 else math.frexp(total)[1]) / LARGEST_TOTAL
    units: dict[Fraction | int | None, int] = {cost: max(1, cost // unit) for cost in distinct}
    units[None] = KEPT
    return Costs(array("q", map(units.__getitem__, costs)), unit, costs if rounded else None)


def _plain(value: Fraction | int) -> float:
    return value.numerator if value.denominator == 1 else float(value)
