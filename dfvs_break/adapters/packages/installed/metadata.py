"""Reads the packages of an environment from their `.dist-info` and `.egg-info` entries."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from packaging.utils import canonicalize_name

from dfvs_break.adapters.packages.installed.environment import Environment, metadata_entries
from dfvs_break.adapters.packages.model import Inventory, Package
from dfvs_break.adapters.packages.requirement import in_environment, parse_need
from dfvs_break.errors import InputError
from dfvs_break.textio.source import Text, decode, read_bytes

# The email parser would give no lines, and takes longer to import than this takes to run.
_HEADER = re.compile(r"^(name|version|requires-dist):(.*(?:\n[ \t].*)*)", re.IGNORECASE | re.MULTILINE)
_END_OF_HEADERS = re.compile(rb"\n\r?\n")


def read_environment(environment: Environment) -> Inventory:
    packages = []
    homes: dict[str, Path] = {}
    warnings = list(environment.warnings)
    for folder in environment.folders:
        for entry in metadata_entries(folder):
            try:
                package = _package(entry, environment.markers, warnings.append)
            except InputError as error:
                warnings.append(f"{error}; this package is left out, and cycles through it are not seen")
                continue
            # An earlier folder hides a later one, as it does for imports.
            if homes.setdefault(package.name, folder) == folder:
                packages.append(package)
    if not packages:
        raise InputError("no installed package can be read here", environment.name)
    return Inventory("environment", environment.name, tuple(packages), tuple(warnings))


def _package(entry: Path, markers: Mapping[str, str], warn: Callable[[str], None]) -> Package:
    is_wheel = entry.suffix == ".dist-info"
    text = _headers(entry / "METADATA" if is_wheel else entry / "PKG-INFO" if entry.is_dir() else entry)
    about: dict[str, str] = {}
    written = []
    line, offset = 1, 0
    for header in _HEADER.finditer(text.content):
        line, offset = line + text.content.count("\n", offset, header.start()), header.start()
        key, value = header[1].lower(), " ".join(header[2].split())
        if key != "requires-dist":
            about.setdefault(key, value)
        elif value:
            written.append((value, text.name, line))
    if not about.get("name"):
        raise InputError("it has no Name", text.name)
    if not is_wheel and not written and (entry / "requires.txt").is_file():
        written = list(_egg_requirements(_headers(entry / "requires.txt", whole=True)))
    needs = []
    for requirement in written:
        try:
            needs.append(parse_need(*requirement))
        except InputError as error:
            warn(f"{error}, so it is left out")
    name, version = canonicalize_name(about["name"]), about.get("version", "")
    return Package(name, version, text.name, None, in_environment(needs, markers), _requested_by_name(entry))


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


def _requested_by_name(entry: Path) -> bool:
    """Only pip's mark can be trusted: uv gives it to every package."""
    installer = entry / "INSTALLER"
    return os.access(entry / "REQUESTED", os.F_OK) and installer.is_file() and read_bytes(installer).strip() == b"pip"
