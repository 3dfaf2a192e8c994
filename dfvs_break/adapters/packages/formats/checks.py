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
