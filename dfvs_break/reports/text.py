"""The report for a terminal: it fits a screen or two, says what to do, and ends in the verdict."""

from __future__ import annotations

from collections.abc import Iterator

from dfvs_break.analysis import Analysis
from dfvs_break.reports.outline import EVERYTHING, LIMITS, Item, Outline, Span
from dfvs_break.reports.verdict import verdict
from dfvs_break.textio.escape import printable

# Fixed, not the terminal's, so that one source gives one report.
WIDTH = 120
HEIGHT = 90

STYLES = {"title": "1", "alarm": "1;31", "aside": "2", "name": "1", "place": "36", "note": "32"}


def render(analysis: Analysis, verbose: bool, colour: bool) -> str:
    for limits in (EVERYTHING,) if verbose else LIMITS:
        outline = Outline(analysis, limits)
        lines = [line for item in outline.items for line in _lines(item, colour)][1:]
        if len(lines) <= HEIGHT:
            break
    if lines:
        lines.append("")
    if outline.shortened:
        lines.append(_paint("Long lists are cut short: --verbose shows everything.", "aside", colour))
    lines.append(_paint(printable(verdict(analysis)), "title", colour))
    return "\n".join(lines) + "\n"


def _lines(item: Item, colour: bool) -> Iterator[str]:
    """Lines break between spans only, so that a name or a place can be copied or clicked."""
    if item.depth == 0:
        yield ""
    indent = "  " * item.depth
    line, used, gap = indent, len(indent), ""
    for span in item.spans:
        text = printable(span.text)
        if gap == " " and span.role != "words" and used + len(text) + len(span.then) >= WIDTH:
            yield line
            line, used, gap = f"{indent}    ", len(indent) + 4, ""
        line += gap + _paint(text, span.role, colour) + span.then
        used += len(gap) + len(text) + len(span.then)
        gap = _gap_after(span)
    if not item.note:
        yield line
        return
    note = printable(item.note)
    if used + 3 + len(note) <= WIDTH:
        yield f"{line}   {_paint(note, 'note', colour)}"
    else:
        yield line
        yield f"{indent}    {_paint(note, 'note', colour)}"


def _gap_after(span: Span) -> str:
    return "  " if span.role == "place" else " "


def _paint(text: str, role: str, colour: bool) -> str:
    return f"\x1b[{STYLES[role]}m{text}\x1b[0m" if colour and role in STYLES else text
