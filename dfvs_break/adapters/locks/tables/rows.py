"""What the cells of a table of waits mean, whichever server it is from."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from dfvs_break.adapters.locks.model import Party, System, parse_time
from dfvs_break.adapters.locks.passwords import without_passwords
from dfvs_break.adapters.locks.tables.columns import COLUMNS, id_columns
from dfvs_break.adapters.locks.tables.grid import Grid
from dfvs_break.errors import InputError
from dfvs_break.textio.numbers import parse_number
from dfvs_break.textio.table import match_headings, plain_heading

_NULLS = frozenset(("", "NULL", "null", "[NULL]", "[null]", "(null)", "<null>", "\\N", "None", "¤", "∅"))
_NUMBER = re.compile(r"([0-9]{1,20})(?:\.0+)?")
_INTERVAL = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,9}):(\d\d):(\d\d(?:\.\d+)?)")
_TRUTHS = {"t": True, "true": True, "yes": True, "1": True, "f": False, "false": False, "no": False, "0": False}
_WORDS = ("user", "application", "database", "client", "state", "statement", "label", "holds")


@dataclass(frozen=True, slots=True)
class Row:
    line: int | None
    waiter: str
    blockers: Sequence[str]
    cells: Mapping[str, str]
    """By column, without those that are empty or null."""


@dataclass
class Rows:
    """The rows about one server."""

    source: str
    columns: frozenset[str]
    rows: list[Row] = field(default_factory=list)
    facts: defaultdict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    """All that any row says about each id."""
    lines: dict[str, int | None] = field(default_factory=dict)

    def truth(self, cell: str | None, line: int | None) -> bool | None:
        if cell is not None and cell.lower() not in _TRUTHS:
            raise InputError(f"{_quoted(cell)} is neither true nor false", self.source, line)
        return None if cell is None else _TRUTHS[cell.lower()]

    def amount(self, name: str, fact: str) -> float | None:
        """A number, or an interval in seconds."""
        cell = self.facts[name].get(fact)
        if cell is None:
            return None
        if interval := _INTERVAL.fullmatch(cell.removeprefix("-")):
            seconds = sum(
                float(part or 0) * unit for part, unit in zip(interval.groups(), (86400, 3600, 60, 1), strict=True)
            )
            return 0 if cell.startswith("-") else seconds
        try:
            value = parse_number(cell, "." if "." in cell else None)
        except ValueError:
            value = math.inf
        if value > 1e15:
            raise InputError(
                f"the {fact} of {name}, {_quoted(cell)}, is not a plain number", self.source, self.lines[name]
            )
        return max(value, 0)

    def party(self, name: str, system: System) -> Party:
        facts = self.facts[name]
        return Party(
            name,
            system,
            **{fact: facts[fact] for fact in _WORDS if fact in facts},  # type: ignore[arg-type]
            connected=parse_time(facts["connected"]) if "connected" in facts else None,
            began=parse_time(facts["began"]) if "began" in facts else None,
            age=self.amount(name, "age"),
            work=self.amount(name, "work"),
            line=self.lines[name],
        )


def rows_by_server(grid: Grid, source: str) -> dict[str, Rows]:
    """`grid` must be a table of waits. Without a column that names servers, there is one, named ""."""
    places = match_headings(grid.headings, COLUMNS)
    waiter_column, blocker_column = id_columns(grid.headings) or ("", "")
    plain = [plain_heading(heading) for heading in grid.headings]
    for column in (waiter_column, blocker_column):
        if plain.count(plain[places[column]]) > 1:
            raise InputError(f"two columns are headed {grid.headings[places[column]]!r}; rename one", source)
    numeric = not waiter_column.endswith("_name")
    sides = {
        side: [(column, column.removeprefix(side)) for column in places if column.startswith(side)]
        for side in ("waiter_", "blocker_")
    }
    servers: defaultdict[str, Rows] = defaultdict(lambda: Rows(source, frozenset(places)))
    for line, values in grid.rows:
        cells = {column: values[place] for column, place in places.items() if values[place] not in _NULLS}
        try:
            waiter = _id(cells.get(waiter_column, ""), numeric)
            blockers = split_ids(cells.get(blocker_column, ""), numeric)
            if not waiter and blockers:
                raise ValueError("this row names a blocker but no waiter")
        except ValueError as error:
            raise InputError(str(error), source, line) from None
        if waiter:
            rows = servers[cells.get("server", "")]
            rows.rows.append(Row(line, waiter, blockers, cells))
            rows.lines[waiter] = line
            rows.facts[waiter].update((fact, cells[column]) for column, fact in sides["waiter_"] if column in cells)
            for blocker in blockers:
                rows.lines.setdefault(blocker, line)
                for column, fact in sides["blocker_"]:
                    if column in cells:
                        rows.facts[blocker].setdefault(fact, cells[column])
    return dict(servers) or {"": servers[""]}


def split_ids(cell: str, numeric: bool = True) -> list[str]:
    if cell.startswith(("{", "[")):
        if not cell.endswith(("}", "]")):
            raise ValueError(
                f"the list {_quoted(cell)} is not closed: the capture is truncated, or the cell lacks quotes"
            )
        parts = cell[1:-1].split(",")
    else:
        parts = re.split(r"[,;\s]", cell) if re.fullmatch(r"[\d,;\s]+", cell) else [cell]
    return list(dict.fromkeys(_id(part.strip(' "'), numeric) for part in parts if part.strip(' "')))


def _id(cell: str, numeric: bool) -> str:
    if not numeric or not cell:
        return cell
    if number := _NUMBER.fullmatch(cell):
        return number[1]
    raise ValueError(f"{_quoted(cell)} stands where a pid or id should")


def _quoted(cell: str) -> str:
    return repr(without_passwords(cell)[:60])
