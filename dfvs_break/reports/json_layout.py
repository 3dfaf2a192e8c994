"""JSON with one record a line: it diffs well, and unlike `indent=` it keeps the encoder that is written in C."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping

_encode = json.JSONEncoder(check_circular=False).encode


def dump(document: Mapping[str, object]) -> str:
    """ASCII only, so no name can upset a terminal. An iterator is written as a list."""
    fields = ",\n".join(f"  {_encode(key)}: {_value(value)}" for key, value in document.items())
    return f"{{\n{fields}\n}}\n"


def _value(value: object) -> str:
    if not isinstance(value, list | tuple | Iterator):
        return _encode(value)
    records = ",\n    ".join(map(_encode, value))
    return f"[\n    {records}\n  ]" if records else "[]"
