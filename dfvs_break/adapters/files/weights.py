"""The weights file: rows of a name and a positive cost."""

from __future__ import annotations

import math
from pathlib import Path

from dfvs_break.errors import InputError
from dfvs_break.textio.numbers import parse_number
from dfvs_break.textio.source import read_text
from dfvs_break.textio.table import DELIMITERS, split_records


def read_weights(path: str | Path) -> dict[str, float]:
    text = read_text(path)
    delimiter = next((mark for mark in DELIMITERS if mark in text.content), " ")
    weights = {}
    for place, (line, cells) in enumerate(split_records(text, delimiter)):
        try:
            name, cell = cells
            weights[name] = parse_number(cell, ".")
        except ValueError:
            if place:
                raise InputError("expected a name and a cost", text.name, line) from None
        else:
            if not 0 < weights[name] < math.inf:
                raise InputError(f"a cost must be a positive number, not {cell!r}", text.name, line)
    return weights
