"""A table once its layout is gone."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dfvs_break.adapters.locks.model import System
from dfvs_break.errors import InputError


@dataclass(frozen=True)
class Grid:
    headings: Sequence[str]
    rows: Sequence[tuple[int | None, Sequence[str]]]
    """The line and the cells of each row, as many as there are headings."""
    system: System | None = None
    """Whose client printed it, if the layout tells."""
    gap: InputError | None = None
    """A sign that rows are missing."""
    unterminated: bool = False
    """Nothing marks the end of its last cell."""

    @classmethod
    def from_records(
        cls, records: Sequence[tuple[int | None, Mapping[str, object]]], system: System | None = None
    ) -> Grid:
        headings = list(dict.fromkeys(heading for _, record in records for heading in record))
        return cls(
            headings, [(line, [_cell(record.get(each)) for each in headings]) for line, record in records], system
        )


def _cell(value: object) -> str:
    if isinstance(value, list):
        return f"{{{','.join(map(_cell, value))}}}"
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return "" if value is None else str(value).strip()
