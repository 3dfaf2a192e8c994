"""Checks that several formats share: is the version known, and is the file whole?"""

from __future__ import annotations

from collections.abc import Sequence

from packaging.version import Version

from dfvs_break.adapters.packages.document import Field
from dfvs_break.adapters.packages.model import Package

# pip-tools and old versions of Poetry and PDM leave these out of what they write.
NEVER_LOCKED = frozenset({"distribute", "pip", "setuptools", "wheel"})


def check_version(field: Field, what: str, newest: str) -> tuple[str, ...]:
    """Refuse a later major version than `newest`, and warn of any other later one."""
    version = read_version(field, what)
    if version.major > Version(newest).major:
        raise field.error(f"{what} {version} is newer than this dfvs-break can read (up to {newest}); upgrade it")
    if version > Version(newest):
        return (f"{field.path}: {what} {version} is newer than this dfvs-break knows ({newest}); it may be misread",)
    return ()


def read_version(field: Field, what: str) -> Version:
    written = str(field.required().value)
    try:
        return Version(written)
    except ValueError:
        raise field.error(f"{written[:40]!r} is not a valid {what}") from None


def missing_names(packages: Sequence[Package]) -> list[str]:
    """What `packages` need on every platform, yet do not hold."""
    needed = {need.target for package in packages for need in package.needs if not need.marker and not need.dormant}
    return sorted(needed - {package.name for package in packages} - NEVER_LOCKED)


def check_ending(entries: Sequence[Field], closing_keys: Sequence[str]) -> tuple[str, ...]:
    """Warn if only the last entry has none of the keys that say where a package comes from."""
    closed = [any(key in entry for key in closing_keys) for entry in entries]
    if len(closed) > 1 and all(closed[:-1]) and not closed[-1]:
        return (f"{entries[-1].path}:{entries[-1].line}: the last package is incomplete; is the file cut short?",)
    return ()
