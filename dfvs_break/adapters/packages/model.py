"""What every source of packages is read into, before extras are chosen and a graph is made."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from dfvs_break.errors import InputError


@dataclass(frozen=True, slots=True)
class Need:
    """One requirement of a package. Names of packages and extras are normalised."""

    target: str
    text: str
    path: str
    line: int | None
    target_extras: frozenset[str] = frozenset()
    """The `x` of `target[x]`."""
    extras: tuple[str, ...] = ()
    """The extras of the requiring package, any of which brings it in. An empty name is an extra that is not named."""
    group: str = ""
    marker: str = ""
    dormant: bool = False
    """Its extra is declared, but the source does not say that anyone asked for it."""

    @property
    def optional(self) -> bool:
        return bool(self.extras or self.group)


@dataclass(frozen=True, slots=True)
class Package:
    """One entry of a source. Several may share a name."""

    name: str
    version: str
    path: str
    line: int | None
    needs: tuple[Need, ...] = ()
    accounted_for: bool = False
    """It is known not to have come through an extra that went unrecorded."""
    requested_extras: frozenset[str] = frozenset()
    folder: str | None = None
    """Where its source lies, seen from the lock file, if it is a local project."""


@dataclass(frozen=True)
class Inventory:
    """All that one source holds."""

    format: str
    source: str
    packages: tuple[Package, ...]
    warnings: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    """The files that it was read from, unless it is an environment."""


class NoEdgesError(InputError):
    """The source lists packages, but not which needs which."""

    def __init__(self, what: str, remedy: str, path: str) -> None:
        super().__init__(f"{what} does not say which package needs which, so cycles cannot be seen. {remedy}", path)
        self.args = (what, remedy, path)


def some(names: list[str]) -> str:
    """The first few of `names`, for a message."""
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
