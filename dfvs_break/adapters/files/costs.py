"""Costs as they are typed in a file. A column is read as a whole, since one cell may prove its decimal mark."""

from __future__ import annotations

from collections.abc import Collection, Mapping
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

    def values(self) -> list[float]:
        distinct = dict.fromkeys(self.cells)
        proven = {decimal_mark(cell) for cell in distinct} - {None}
        parsed = {cell: self._parse(cell, proven) for cell in distinct}
        return [parsed[cell] for cell in self.cells]

    def _parse(self, cell: str, proven: set[str | None]) -> float:
        if len(proven) == 1:
            (mark,) = proven
        else:
            mark = None if proven or "," in cell else self.usual_mark
        try:
            value = parse_number(cell, mark)
            if are_costs([value]):
                return int(value) if value.is_integer() else value
            cause = f"{cell!r} is not positive" if value <= 0 else f"{cell!r} is not between 1e-15 and 1e15"
        except ValueError as error:
            cause = str(error)
        raise InputError(f"the cost {cause}", self.source, self.lines[self.cells.index(cell)])


def excuse(fault: InputError, kind: CutKind, cut: CutKind | None) -> str:
    """Raise `fault`, a bad cost on `kind`, unless the run cuts the other kind and needs no such cost: then warn."""
    if cut in (None, kind):
        raise fault
    return f"{fault}; the costs of {'arcs' if kind == 'edges' else 'vertices'} were left out, as this run needs none"
