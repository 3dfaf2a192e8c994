"""Keeps passwords in captured statements out of every report."""

import re

# SQL has too many ways to quote a secret for its end to be found, so all that follows its start is hidden.
_START = re.compile(r"passw(?:or)?d\w*|\bpwd\b|\bidentified\b|://[^\s:/@]{0,200}:(?=\S{0,200}@)", re.IGNORECASE)


def without_passwords(text: str) -> str:
    start = _START.search(text)
    return f"{text[: start.end()]} [hidden]" if start and start.end() < len(text) else text
