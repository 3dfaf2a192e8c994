"""The layouts that psql and the mysql client draw for people, with prompts and messages around them."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from dfvs_break.adapters.locks.model import CUT_SHORT, System
from dfvs_break.adapters.locks.tables.grid import Grid
from dfvs_break.errors import InputError
from dfvs_break.textio.source import Text

FOOTER = re.compile(r"\s*\((\d{1,9}) [^\W\d]+\)\s*")
_RULE = re.compile(r"\s*-+(?:\+-+)+\s*")
_BORDER = re.compile(r"\s*\+(?:-+\+)+\s*")
_PSQL_RECORD = re.compile(r"\s*\+?-\[ RECORD \d+ \][-+]*\s*")
_MYSQL_RECORD = re.compile(r"\s*\*{3,} \d+\. row \*{3,}\s*")
_MYSQL_FIELD = re.compile(r"\s*([A-Za-z_]\w*):(?: (.*)|)")
_MYSQL_END = re.compile(r"\s*(?:\d+ rows? in set|Empty set|mysql>|MariaDB \[)")
_TO_ASCII = str.maketrans("│║─═┼╪╫╬┌┬┐├┤└┴┘↵", "||--+++++++++++++")


def pasted_grids(text: Text) -> Iterator[Grid]:
    lines = (text.content.translate(_TO_ASCII) if re.search("[─═]{3}", text.content) else text.content).split("\n")
    at = 0
    while at < len(lines):
        line = lines[at]
        if _BORDER.fullmatch(line):
            grid, at = _boxed(lines, at, text.name)
        elif at and _RULE.fullmatch(line):
            grid, at = _aligned(lines, at, text.name)
        elif _PSQL_RECORD.fullmatch(line):
            grid, at = _expanded(lines, at, text.name)
        elif _MYSQL_RECORD.fullmatch(line):
            grid, at = _vertical(lines, at, text.name)
        else:
            at += 1
            continue
        yield grid


def check_count(footer: re.Match[str], rows: int, name: str, line: int) -> None:
    if int(footer[1]) != rows:
        cause = f"{CUT_SHORT} or was edited: its footer counts {footer[1]} rows, but it has {rows}"
        raise InputError(cause, name, line)


def _aligned(lines: list[str], start: int, name: str) -> tuple[Grid, int]:
    """psql's default. `start` is the rule below the header."""
    rule = lines[start].rstrip()
    bars = [match.start() for match in re.finditer(r"\+", rule)]
    headings = [heading.strip() for heading in lines[start - 1].split("|")]
    if len(headings) != len(bars) + 1:
        raise InputError("this header does not fit the rule below it; was it wrapped? Use psql --csv", name, start)
    physical = []
    at = start + 1
    while at < len(lines) and (cells := _split(lines[at].rstrip(), bars)):
        # The last cell has no bar after it, so only its width tells a mark of continuation from text.
        if len(cells[-1]) < len(rule) - bars[-1] - 1 and cells[-1].isascii():
            cells[-1] += " "
        at += 1
        physical.append((at, cells))
    grid = Grid(headings, _join_continued(physical), System.POSTGRESQL)
    after = lines[at] if at < len(lines) else ""
    if footer := FOOTER.fullmatch(after):
        check_count(footer, len(grid.rows), name, at + 1)
        return grid, at + 1
    if "|" in after or after.strip().isdecimal():
        raise InputError(f"{CUT_SHORT}, or its lines were wrapped: this row lacks columns", name, at + 1)
    gap = InputError(f"{CUT_SHORT}, or was copied without its last line: psql's `(N rows)` is missing", name, at)
    return replace(grid, gap=gap, unterminated=at == len(lines)), at


def _boxed(lines: list[str], start: int, name: str) -> tuple[Grid, int]:
    """The mysql client's default, where a cell's line breaks are printed as they are. Also psql's border 2."""
    bars = [match.start() for match in re.finditer(r"\+", lines[start])]
    physical: list[tuple[int, list[str]]] = []
    pending: list[str] = []
    borders, seen = 1, 0
    for at in range(start + 1, len(lines)):
        line = lines[at].rstrip()
        if not pending and _BORDER.fullmatch(line):
            borders += 1
            footer = FOOTER.fullmatch(lines[at + 1]) if at + 1 < len(lines) else None
            if physical and line.count("+") == len(bars) and (borders >= 3 or footer):
                system = System.POSTGRESQL if footer else System.MYSQL
                (_, headings), *rows = _join_continued(physical)
                return Grid(headings, rows, system), at + 1
        elif pending or line.strip():
            pending.append(lines[at])
            seen += line.count("|")
            is_last = at + 1 == len(lines) or lines[at + 1].lstrip()[:1] in ("|", "+", "")
            if is_last and seen >= len(bars) and line.endswith("|") and (cells := _split("\n".join(pending), bars)):
                physical.append((at + 2 - len(pending), cells[1:-1]))
                pending, seen = [], 0
    raise InputError(f"{CUT_SHORT}: the table that starts here has no closing border", name, start + 1)


def _split(line: str, bars: list[int]) -> list[str] | None:
    """A cell may hold bars of its own. Those nearest to where the rule has them are the separators."""
    cells = line.split("|")
    if len(cells) <= len(bars) + 1:
        return cells if len(cells) > len(bars) else None
    places = [end - 1 for end in accumulate(_width(cell) + 1 for cell in cells[:-1])]
    chosen, first = [], 0
    for number, bar in enumerate(bars):
        last = len(places) - len(bars) + number
        right = bisect_left(places, bar, first, last)
        nearest = right - 1 if right > first and bar - places[right - 1] < abs(places[right] - bar) else right
        chosen.append("|".join(cells[first : nearest + 1]))
        first = nearest + 1
    return [*chosen, "|".join(cells[first:])]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in text if not unicodedata.combining(each))


def _join_continued(physical: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """psql ends a cell that goes on with "+" in its margin, or with "." if it wrapped the line itself."""
    rows: list[tuple[int, list[list[str]]]] = []
    marks: list[str] = []
    for line, cells in physical:
        if not any(marks):
            rows.append((line, [[] for _ in cells]))
        marks = [cell[-1] if cell.endswith(("+", ".", "…")) else "" for cell in cells]
        for parts, cell, mark in zip(rows[-1][1], cells, marks, strict=True):
            content = cell.removesuffix(mark)
            parts.append((content[1:] if parts else content).rstrip() + ("\n" if mark == "+" else ""))
    return [(line, ["".join(parts).strip() for parts in cells]) for line, cells in rows]


def _expanded(lines: list[str], start: int, name: str) -> tuple[Grid, int]:
    records: list[tuple[int, dict[str, list[str]]]] = []
    parts: list[str] = []
    boxed = lines[start].lstrip().startswith("+")
    at = start
    while at < len(lines):
        line = lines[at]
        if _PSQL_RECORD.fullmatch(line):
            records.append((at + 1, {}))
        elif "|" in line:
            key, _, value = (line.strip()[1:-1] if boxed else line).partition("|")
            if key.strip():
                parts = records[-1][1][key.strip()] = []
            elif parts:
                parts[-1] = parts[-1].removesuffix("+").rstrip()
            parts.append(value.rstrip())
        elif not (boxed and _BORDER.fullmatch(line)):
            break
        at += 1
    return _from_fields(records, System.POSTGRESQL, name, unterminated=at >= len(lines) - 1 and bool(lines[-1])), at


def _vertical(lines: list[str], start: int, name: str) -> tuple[Grid, int]:
    records: list[tuple[int, dict[str, list[str]]]] = []
    parts: list[str] = []
    at = start
    while at < len(lines) and not _MYSQL_END.match(line := lines[at]):
        if _MYSQL_RECORD.fullmatch(line):
            if records and " 1. " in line:
                break
            records.append((at + 1, {}))
        elif (field := _MYSQL_FIELD.fullmatch(line)) and field[1] not in records[-1][1]:
            parts = records[-1][1][field[1]] = [field[2] or ""]
        else:
            parts.append(line)
        at += 1
    return _from_fields(records, System.MYSQL, name, unterminated=at == len(lines) and bool(lines[-1])), at


def _from_fields(
    records: list[tuple[int, dict[str, list[str]]]], system: System, name: str, unterminated: bool
) -> Grid:
    # A line of a statement can pass for a field, so the fields are those that all records but the last share.
    shared = set.intersection(*(set(fields) for _, fields in records[:-1] or records))
    headings = [heading for heading in records[0][1] if heading in shared]
    last_line, last = records[-1]
    if missing := [heading for heading in headings if heading not in last]:
        raise InputError(f"{CUT_SHORT}: this record ends before {missing[0]}", name, last_line)
    rows = [(line, ["\n".join(fields[heading]).strip() for heading in headings]) for line, fields in records]
    return Grid(headings, rows, system, unterminated=unterminated)
