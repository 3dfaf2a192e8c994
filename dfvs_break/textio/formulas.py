"""A spreadsheet runs a cell that begins like a formula, even a quoted one, but not after an apostrophe."""

from __future__ import annotations

import re
from collections.abc import Sequence

# A cell that has apostrophes before such a beginning gets one more, so that taking one off is never ambiguous.
_FORMULA = re.compile(r"'*(?:[=@]|[-+](?![\d.]+$))")


def defused(cell: str) -> str:
    return f"'{cell}" if _FORMULA.match(cell) else cell


def restored(cells: Sequence[str]) -> Sequence[str]:
    """Undo `defused`. If any cell lacks its apostrophe, the writer defused nothing, and those of others are meant."""
    if not all(cell.startswith("'") for cell in filter(_FORMULA.match, cells)):
        return cells
    return [cell[1:] if _FORMULA.match(cell) and not cell.endswith("'") else cell for cell in cells]
