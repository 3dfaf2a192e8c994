"""Costs as they are typed in a file. A column is read as a whole, since one cell may prove its decimal mark."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import Any

from dfvs_break.analysis import CutKind
from dfvs_break.errors import InputError
from dfvs_break.textio.numbers import decimal_mark, parse_number

COST_KEYS = ("cost", "weight")
COST_HEADINGS = ("costs", "weight", "weights", "edge cost", "edge weight", "price", "penalty", "effort")
SMALLEST_COST = 1e-15
LARGEST_COST = 1e15
"""Whole numbers up to here are exact as floats."""


def cost_among(attributes: Mapping[str, Any]) -> Any:
    """The attribute that holds the cost, in whatever case it is spelled, or None."""
    found = {key.lower(): value for key, value in attributes.items() if key.lower() in COST_KEYS}
    return found.get("cost", found.get("weight"))


def are_costs(values: Collection[float]) -> bool:
    return not values or SMALLEST_COST <= min(values) <= max(values) <= LARGEST_COST


class CostColumn:
    def __init__(self, source: str, delimiter: str = "") -> None:
        self.source = source
        # Semicolons are the sign of a locale in which 1.234 may be a whole number.
        self.usual_mark = None if delimiter == ";" else "."
        self.cells: list[str] = []
        self.lines: list[int | None] = []

    def add(self, cell: str, line: int | None) -> None:
        self.cells.append(cell.strip())
        self.lines.append(line)

    def values(self, owner: Callable[[int], str]) -> list[float]:
        """`owner` says what the cell at a place is the cost of, for messages."""
        distinct = dict.fromkeys(self.cells, 0.0)
        proven = {decimal_mark(cell) for cell in distinct} - {None}
        for cell in distinct:
            try:
                distinct[cell] = _parse(cell, self._mark(cell, proven))
            except ValueError as error:
                place = self.cells.index(cell)
                raise InputError(f"the cost of {owner(place)}: {error}", self.source, self.lines[place]) from None
        return [distinct[cell] for cell in self.cells]

    def _mark(self, cell: str, proven: set[str | None]) -> str | None:
        if len(proven) == 1:
            return next(iter(proven))
        return None if proven or "," in cell else self.usual_mark


def _parse(cell: str, mark: str | None) -> float:
    value = parse_number(cell, mark)
    if not are_costs([value]):
        raise ValueError(f"{cell[:40]!r} is not {'positive' if value <= 0 else 'between 1e-15 and 1e15'}")
    return int(value) if value.is_integer() else value


def excuse(fault: InputError, kind: CutKind, cut: CutKind | None) -> str:
    """Raise `fault`, a bad cost on `kind`, unless the run cuts the other kind and needs no such cost: then warn."""
    if cut in (None, kind):
        raise fault
    return f"{fault}; the costs of {'arcs' if kind == 'edges' else 'vertices'} were left out, as this run needs none"
