"""The report for a terminal."""

from __future__ import annotations

from dfvs_break.analysis import Analysis
from dfvs_break.reports.findings import findings
from dfvs_break.reports.verdict import verdict
from dfvs_break.reports.words import place
from dfvs_break.textio.escape import printable


def render(analysis: Analysis, verbose: bool, colour: bool) -> str:
    lines = [f"{place(found.path, found.line)} {found.message}".strip() for found in findings(analysis)]
    return "".join(f"{printable(line)}\n" for line in (*lines, verdict(analysis)))
