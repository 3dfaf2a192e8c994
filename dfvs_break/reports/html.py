"""One page that needs no network. Users' text reaches it only as JSON, and enters the document only as text nodes."""

from __future__ import annotations

import base64
import hashlib
import json
from html import escape
from importlib.resources import files
from string import Template

from dfvs_break import __version__
from dfvs_break.analysis import Analysis
from dfvs_break.reports.page.data import page_data
from dfvs_break.reports.verdict import verdict
from dfvs_break.textio.escape import printable

# Joined into one module, in this order.
SCRIPTS = ("dom.js", "model.js", "diagram.js", "matrix_paint.js", "matrix.js", "panel.js", "app.js")


def render(analysis: Analysis) -> str:
    style = _asset("page.css")
    script = "\n".join(map(_asset, SCRIPTS))
    data = json.dumps(page_data(analysis), separators=(",", ":"))
    return Template(_asset("page.html")).substitute(
        policy=f"default-src 'none'; img-src data:; style-src {_digest(style)}; script-src {_digest(script)}",
        command=analysis.subject.command,
        version=__version__,
        verdict=escape(printable(verdict(analysis))).encode("ascii", "xmlcharrefreplace").decode(),
        style=style,
        script=script,
        data=data.replace("<", "\\u003c"),  # "</script" and "<!--" would end or hide the element
    )


def _asset(name: str) -> str:
    return files("dfvs_break.reports.page").joinpath(name).read_text(encoding="ascii")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
