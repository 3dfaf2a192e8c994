"""Numbers as people type them, with a decimal point or a decimal comma."""

from __future__ import annotations

import re

_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ,.'\u2019\xa0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)


def decimal_mark(cell: str) -> str | None:
    """The decimal mark that `cell` proves its column to use, if it proves one."""
    if _EITHER.fullmatch(cell):
        return None
    if (grouped := _GROUPED.fullmatch(cell)) and grouped[1] in ".,":
        return "," if grouped[1] == "." else "."
    return next((mark for mark in ".," if mark in cell), None)


def parse_number(cell: str, mark: str | None = None) -> float:
    """Read `cell`, given its column's decimal `mark` if that is known. A ValueError says what is wrong with it."""
    plain = cell.replace("\u2212", "-")
    if _EITHER.fullmatch(plain):
        if mark is None:
            whole, fraction = re.split("[.,]", plain)
            raise ValueError(f"{cell!r} is ambiguous: write {whole}{fraction} or {whole}.{fraction}0")
        if mark not in plain:
            plain = re.sub("[.,]", "", plain)
    elif grouped := _GROUPED.fullmatch(plain):
        plain = plain.replace(grouped[1], "")
    plain = plain.replace(",", ".")
    if not _PLAIN.fullmatch(plain):
        raise ValueError(f"{cell[:40]!r} is not a number")
    return float(plain)


def is_number(cell: str) -> bool:
    """Whether `cell` is a number under either decimal mark."""
    try:
        parse_number(cell, ".")
    except ValueError:
        return False
    return True
