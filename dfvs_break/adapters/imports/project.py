"""The modules of a project, by name."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from dfvs_break.adapters.imports.layout import renamed
from dfvs_break.adapters.imports.script import Script, resolve_relative
from dfvs_break.adapters.imports.sources import read_source
from dfvs_break.adapters.imports.syntax import Import
from dfvs_break.adapters.imports.tokens import ScanError
from dfvs_break.errors import InputError


class Module(NamedTuple):
    name: str
    file: str
    path: str
    """As reports show it."""
    is_package: bool
    imports: Sequence[Import] | None
    """None where there is no source to read, as for a compiled extension."""
    selected: bool
    """Whether it belongs in the graph. The others only tell what names mean, and what importing does."""
    renames: Mapping[str, str]

    def absolute(self, name: str, anchor: str | None = None) -> str:
        """The module that `name`, perhaps with leading dots, means here."""
        if not name.startswith("."):
            return renamed(name, self.renames)
        return resolve_relative(name, self.name if self.is_package or anchor == "__name__" else parent(self.name))


def parent(name: str) -> str:
    return name.rpartition(".")[0]


@lru_cache(maxsize=1 << 16)
def lineage(name: str) -> tuple[str, ...]:
    """`a`, `a.b` and `a.b.c`: what importing `a.b.c` loads, in order."""
    return (*lineage(parent(name)), name) if "." in name else (name,)


class Project:
    def __init__(self, modules: Iterable[Module], python: tuple[int, int]) -> None:
        self.modules = {module.name: module for module in sorted(modules, key=lambda module: module.name)}
        self.python = python
        self.known = self.modules.keys() | {
            name for package in set(map(parent, self.modules)) for name in lineage(package)
        }
        """The modules, and the namespace packages above them."""
        self.known.discard("")
        self._scripts: dict[str, Script] = {}

    def script(self, name: str) -> Script:
        """The source of a module, read again: few are needed after the scan. It is empty if there is none."""
        if name not in self._scripts:
            module = self.modules.get(name)
            try:
                script = Script(read_source(module.file) if module and module.imports is not None else b"")
                script.outline  # noqa: B018 (raises for what the scan skipped)
            except ScanError as error:
                if module and module.selected:
                    raise unreadable(module.path, error) from None
                script = Script(b"")
            self._scripts[name] = script
        return self._scripts[name]

    def postpones_annotations(self, name: str) -> bool:
        first = (self.modules[name].imports or ())[:5]
        return self.python >= (3, 14) or any(
            op.origin == "__future__" and ("annotations", None) in op.names for op in first
        )


def unreadable(path: str, error: ScanError, others: int = 0) -> InputError:
    also = f" (and {others} more {'file' if others == 1 else 'files'})" if others else ""
    return InputError(f"{error.cause}{also}; mend it, or leave it out with --exclude", path, error.line)
