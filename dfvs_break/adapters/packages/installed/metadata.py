"""Reads the packages of an environment from their `.dist-info` and `.egg-info` entries."""

from __future__ import annotations

import os
import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from pathlib import Path

from packaging.utils import canonicalize_name

from dfvs_break.adapters.packages.installed.environment import Environment, metadata_entries
from dfvs_break.adapters.packages.model import Inventory, Need, Package
from dfvs_break.adapters.packages.requirement import NAME, in_environment, parse_need
from dfvs_break.errors import InputError
from dfvs_break.textio.source import Text, decode, read_bytes

# The email parser would give no lines, and takes longer to import than this takes to run.
_HEADER = re.compile(r"^(name|version|requires-dist):(.*(?:\n[ \t].*)*)", re.IGNORECASE | re.MULTILINE)
_END_OF_HEADERS = re.compile(rb"\n\r?\n")


@dataclass(frozen=True)
class _Distribution:
    name: str
    version: str
    entry: Path
    path: str
    requirements: list[tuple[str, str, int]]
    """Each with its file and line."""


def read_environment(environment: Environment) -> Inventory:
    found: dict[str, list[_Distribution]] = {}
    warnings = list(environment.warnings)
    for folder in environment.folders:
        for entry in metadata_entries(folder):
            try:
                distribution = _distribution(entry)
            except InputError as error:
                warnings.append(f"{error}; this package is left out, and cycles through it are not seen")
                continue
            # An earlier folder hides a later one, as it does for imports.
            namesakes = found.setdefault(distribution.name, [])
            if not namesakes or namesakes[0].entry.parent == folder:
                namesakes.append(distribution)
    if not found:
        raise InputError("no installed package can be read here", environment.name)
    packages = tuple(
        Package(
            distribution.name,
            distribution.version,
            distribution.path,
            None,
            in_environment(_needs(distribution, found), environment.markers),
            accounted_for=_requested_by_name(distribution.entry),
        )
        for namesakes in found.values()
        for distribution in namesakes
    )
    return Inventory("environment", environment.name, packages, tuple(warnings))


def _distribution(entry: Path) -> _Distribution:
    is_wheel = entry.suffix == ".dist-info"
    text = _headers(entry / "METADATA" if is_wheel else entry / "PKG-INFO" if entry.is_dir() else entry)
    about: dict[str, str] = {}
    requirements = []
    line, offset = 1, 0
    for header in _HEADER.finditer(text.content):
        line, offset = line + text.content.count("\n", offset, header.start()), header.start()
        key, value = header[1].lower(), " ".join(header[2].split())
        if key != "requires-dist":
            about.setdefault(key, value)
        elif value:
            requirements.append((value, text.name, line))
    if not about.get("name"):
        raise InputError("it has no Name", text.name)
    if not is_wheel and not requirements and (entry / "requires.txt").is_file():
        requirements = list(_egg_requirements(_headers(entry / "requires.txt", whole=True)))
    return _Distribution(canonicalize_name(about["name"]), about.get("version", ""), entry, text.name, requirements)


def _headers(file: Path, *, whole: bool = False) -> Text:
    """The file without its long description. Only ASCII matters here, so an author's odd encoding is forgiven."""
    data = read_bytes(file)
    end = None if whole else _END_OF_HEADERS.search(data)
    data = data[: end.start()] if end else data
    return decode(data, str(file), "latin-1")


def _egg_requirements(text: Text) -> Iterator[tuple[str, str, int]]:
    """In requires.txt, a heading `[extra:marker]` holds for the lines below it."""
    condition = ""
    for number, line in enumerate(map(str.strip, text.content.split("\n")), 1):
        if line.startswith("["):
            extra, _, marker = line.strip("[]").partition(":")
            clauses = [f"({marker})" if marker and extra else marker, extra and f'extra == "{extra}"']
            condition = " and ".join(filter(None, clauses))
        elif line and not line.startswith("#"):
            yield (f"{line} ; {condition}" if condition else line), text.name, number


def _needs(distribution: _Distribution, installed: Container[str]) -> Iterator[Need]:
    """Most requirements are of extras that are not installed, and are not worth parsing."""
    for text, path, line in distribution.requirements:
        name = NAME.match(text)
        if name and canonicalize_name(name[0]) in installed:
            yield parse_need(text, path, line)


def _requested_by_name(entry: Path) -> bool:
    """Only pip's mark can be trusted: uv gives it to every package."""
    installer = entry / "INSTALLER"
    return os.access(entry / "REQUESTED", os.F_OK) and installer.is_file() and read_bytes(installer).strip() == b"pip"
