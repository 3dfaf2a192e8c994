"""Users' costs as the engine's integers."""

from __future__ import annotations

import math
from array import array
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from dfvs_break.engine.kernels.components import cyclic_components, is_acyclic
from dfvs_break.engine.kernels.digraph import KEPT, Digraph
from dfvs_break.errors import UsageError

Cost: TypeAlias = float | Fraction

LARGEST_COST = 1e300
LARGEST_TOTAL = 1 << 53


@dataclass(frozen=True)
class Costs:
    """`units[v] * unit` is the cost of v, except for self-loops, whose difference is in `fixed`."""

    units: array[int]
    unit: Fraction = Fraction(1)
    fixed: Fraction | int = 0
    rounded: Sequence[Cost | None] | None = None
    """The true costs of the vertices that matter, if `units` had to be rounded down."""

    def value(self, units: int) -> float:
        return _plain(units * self.unit + self.fixed)

    def totals(self, chosen: Sequence[int], bound: int) -> tuple[float, float, bool]:
        """The cost of `chosen`, the lower bound that the engine's `bound` stands for, and whether the two meet."""
        units = sum(map(self.units.__getitem__, chosen))
        if self.rounded is None:
            return self.value(units), self.value(bound), units == bound
        true = [cost for v in chosen if (cost := self.rounded[v]) is not None]
        cost = _total(true) + (len(chosen) - len(true)) * self.unit + self.fixed
        given = [each for each in self.rounded if each is not None]
        # A cost below one unit was rounded up, since the engine's costs are positive.
        step = float(self.unit)
        floor = max(Fraction(0), (bound - sum(each < step for each in given)) * self.unit + self.fixed)
        # Floats such as random() are only known so well, and so is their proof.
        blur = min(cost / 10**9, min(given) / 100) if cost.denominator > 1 else 0
        if units == bound and cost - floor <= blur:
            return _plain(cost), _plain(cost), True
        return _plain(cost), min(_plain(floor), math.nextafter(_plain(cost), 0)), False


def exact(cost: Cost) -> Fraction | int:
    """The number that was meant: 0.1 is a tenth, and 1 / 3 a third."""
    if not 0 < cost <= LARGEST_COST:
        raise UsageError(f"a cost must be a positive number, at most {LARGEST_COST}, not {cost!r}")
    if not isinstance(cost, float):
        return cost
    if cost.is_integer():
        return int(cost)
    simple = Fraction(cost).limit_denominator(1000)
    return simple if float(simple) == cost else Fraction(repr(cost))


def to_units(given: Sequence[Cost | None], tails: array[int], heads: array[int]) -> Costs:
    """The costs of a graph's vertices, with None for one that must be kept."""
    if (costs := _exact_units(given)) is not None:
        return costs
    # The costs span too wide a range. Those that cannot matter make room for the others.
    shape = Digraph(len(given), tails, heads)
    loops = {v: cost for v, cost in enumerate(given) if cost is not None and shape.has_loop(v)}
    open_costs = _undecided(shape, given, loops)
    costs = _exact_units(open_costs) or _rounded_units(open_costs)
    for v in loops:
        costs.units[v] = 1
    return Costs(costs.units, costs.unit, sum(map(exact, loops.values())) - len(loops) * costs.unit, costs.rounded)


def _undecided(shape: Digraph, given: Sequence[Cost | None], loops: dict[int, Cost]) -> list[Cost | None]:
    """Only the costs of vertices that are on a cycle, have no self-loop and are no dearer than some answer."""
    on_cycle = {
        v for members in cyclic_components(shape, bytearray(v in loops for v in range(shape.n))) for v in members
    }
    free = {v: cost for v in on_cycle if (cost := given[v]) is not None}

    def suffices(dearest: Cost) -> bool:
        return bool(
            is_acyclic(shape, bytearray(v in loops or free.get(v, math.inf) <= dearest for v in range(shape.n)))
        )

    ladder = sorted(set(free.values()))
    # Costs within a narrow range gain nothing from a cap.
    if ladder and ladder[-1] > 1000 * ladder[len(ladder) // 2 - 1] and suffices(ladder[-1]):
        dearest = ladder[bisect_left(ladder, True, key=suffices)]
        cap = 2 * math.fsum(cost for cost in free.values() if cost <= dearest)
        free = {v: cost for v, cost in free.items() if cost <= cap}
    return [free.get(v) for v in range(shape.n)]


def _exact_units(given: Sequence[Cost | None]) -> Costs | None:
    distinct = {cost for cost in given if cost is not None}
    for extreme in (min(distinct), max(distinct)) if distinct else ():
        exact(extreme)
    total = math.fsum(cost for cost in given if cost is not None)
    meant: dict[Cost | None, Fraction | int] = {}
    numerator, denominator = 0, 1
    for cost in distinct:
        value = meant[cost] = exact(cost)
        numerator, denominator = math.gcd(numerator, value.numerator), math.lcm(denominator, value.denominator)
        if int(total) * denominator > LARGEST_TOTAL * numerator or denominator > LARGEST_COST:
            return None
    unit = Fraction(numerator or 1, denominator)
    if Fraction(total) / unit > LARGEST_TOTAL:
        return None
    units = {cost: value // unit for cost, value in meant.items()} | {None: KEPT}
    return Costs(array("q", map(units.__getitem__, given)), unit)


def _rounded_units(given: Sequence[Cost | None]) -> Costs:
    exponent = math.frexp(math.fsum(cost for cost in given if cost is not None))[1] - LARGEST_TOTAL.bit_length() + 1
    unit = Fraction(2) ** exponent

    def units(cost: Cost | None) -> int:
        if cost is None:
            return KEPT
        return max(1, int(math.ldexp(cost, -exponent)) if isinstance(cost, float) else cost // unit)

    return Costs(array("q", map(units, given)), unit, rounded=given)


def _total(costs: Sequence[Cost]) -> Fraction:
    floats = math.fsum(cost for cost in costs if isinstance(cost, float))
    return Fraction(floats) + sum(cost for cost in costs if not isinstance(cost, float))


def _plain(value: Fraction | int) -> float:
    return value.numerator if value.denominator == 1 else float(value)
