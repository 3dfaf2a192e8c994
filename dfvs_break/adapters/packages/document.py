"""A TOML or JSON value that knows its file and line, and refuses a wrong shape with both."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, TypeVar

from packaging.utils import canonicalize_name

from dfvs_break.adapters.packages.model import Need
from dfvs_break.adapters.packages.positions import Keys, Positions
from dfvs_break.adapters.packages.requirement import parse_need
from dfvs_break.errors import InputError
from dfvs_break.textio.source import Text
from dfvs_break.textio.structured import parse_json, parse_toml

_Shape = TypeVar("_Shape")
# The standard has no spaces, but Poetry allows them.
_VALID_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._ -]*+(?<![._-])")
_SHAPES: dict[type, str] = {dict: "a table", list: "a list", str: "a string"}


@dataclass(frozen=True, slots=True)
class Field:
    """A missing field holds None, and reads as an empty table, list or string."""

    value: Any
    keys: Keys
    path: str
    positions: Positions

    @classmethod
    def from_toml(cls, text: Text) -> Field:
        return cls(parse_toml(text), (), text.name, Positions(text.content, toml=True))

    @classmethod
    def from_json(cls, text: Text) -> Field:
        return cls(parse_json(text), (), text.name, Positions(text.content, toml=False))

    def __getitem__(self, key: str) -> Field:
        return Field(self._as(dict).get(key), (*self.keys, key), self.path, self.positions)

    def __contains__(self, key: str) -> bool:
        return isinstance(self.value, dict) and key in self.value

    @property
    def line(self) -> int | None:
        return self.positions.line(self.keys)

    def entries(self) -> list[tuple[str, Field]]:
        return [(key, self[key]) for key in self._as(dict)]

    def items(self) -> list[Field]:
        items = enumerate(self._as(list))
        return [Field(item, (*self.keys, index), self.path, self.positions) for index, item in items]

    def text(self) -> str:
        return self._as(str)

    def required(self) -> Field:
        if self.value is None:
            raise self.error(f"`{self._label()}` is missing; the file may be cut short")
        return self

    def name(self) -> str:
        """The normalised name of a package or an extra."""
        return self.checked_name(self.required().text())

    def checked_name(self, written: str) -> str:
        """A damaged name would match no other, and the cycles through it would be lost in silence."""
        if not _VALID_NAME.fullmatch(written.strip()):
            raise self.error(f"{written[:80]!r} in `{self._label()}` is not a valid name")
        return canonicalize_name(written.strip())

    def names(self) -> frozenset[str]:
        return frozenset(item.name() for item in self.items())

    def need(self) -> Need:
        return parse_need(self.text(), self.path, self.line)

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.path, self.line)

    def _as(self, shape: type[_Shape]) -> _Shape:
        if self.value is None:
            return shape()
        if not isinstance(self.value, shape):
            raise self.error(f"`{self._label()}` should be {_SHAPES[shape]}")
        return self.value

    def _label(self) -> str:
        return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in self.keys).removeprefix(".")
