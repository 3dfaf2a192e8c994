"""Requirements compiled by pip-tools or uv. Their `# via` comments name who needs each package."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import unquote

from packaging.utils import canonicalize_name

from dfvs_break.adapters.packages.formats.checks import NEVER_LOCKED
from dfvs_break.adapters.packages.formats.pyproject import project_in
from dfvs_break.adapters.packages.model import Inventory, Need, NoEdgesError, Package, some
from dfvs_break.adapters.packages.requirement import NAME, parse_need
from dfvs_break.errors import InputError
from dfvs_break.textio.source import Text, read_text

_COMMENT = re.compile(r"(?:^|\s)#")
_VIA = re.compile(r"\s*via(?:\s+|$)")
_LISTED = re.compile(r"(?:\s\s|\t)\s*\S")
_OPTIONS = re.compile(r"\s--[a-z].*")
_EDITABLE = re.compile(r"(?:-e|--editable)[\s=]*")
_INCLUDE = re.compile(r"(?:-r|--requirement)[\s=]*(\S.*)")
_ADDRESS = re.compile(r"[.~/\\$]|[A-Za-z][\w+.-]*+[:/\\]|\S+\.(?:whl|zip|tar\.gz)$")
_WHEEL = re.compile(r"(?:^|[/\\])(\w[\w.]*+)-\d[^/\\]*\.whl\b")
_ORIGIN = re.compile(rf"({NAME.pattern})(?:\[([^\]]*)\])?(?:\s+\((.*)\))?")
_NO_DEPS = re.compile(r"^#.*\bcompile\b.*\s--no-deps\b", re.MULTILINE)


@dataclass
class _Entry:
    """A requirement or an option, with the lines that continue it."""

    text: str
    path: str
    line: int
    via_line: int | None = None
    origins: list[tuple[str, int]] = field(default_factory=list)
    """What follows `via`, each with its line."""


def read_compiled(text: Text) -> Inventory:
    entries, included = _with_includes(text)
    pins = [(entry, _pin(entry)) for entry in entries]
    if not entries:
        raise InputError("it holds no requirement", text.name)
    if not any(entry.via_line for entry in entries) or _NO_DEPS.search(text.content):
        remedy = f"Run `uv pip compile {_quoted(text.name)} | dfvs-break packages -`, or use `pip-compile`"
        raise NoEdgesError("a plain list of requirements, without `# via` comments for them,", remedy, text.name)

    needs: dict[str, list[Need]] = defaultdict(list)
    dependents: set[str] = set()
    for entry, pin in pins:
        for written, line in entry.origins:
            # `-r`, `-c` and `--override` name files, and `app (pyproject.toml)` a project that need not be listed.
            if origin := _ORIGIN.fullmatch(written):
                name = canonicalize_name(origin[1])
                dependents |= set() if origin[3] else {name}
                # A package that is listed as needing itself was reached through one of its own extras.
                if pin and pin.target != name:
                    needs[name].append(_via(pin, origin, line))
            elif not written.startswith(("-", "(")) and not _ADDRESS.match(written):
                raise InputError(f"{written[:80]!r} after `# via` is not the name of a package", entry.path, line)
    packages = tuple(
        Package(pin.target, _version(pin), pin.path, pin.line, tuple(needs.pop(pin.target, ())))
        for _, pin in pins
        if pin
    )
    missing = sorted(dependents - {package.name for package in packages} - NEVER_LOCKED)
    return Inventory("requirements", text.name, packages, _doubts(text.name, pins, missing), included)


def _with_includes(text: Text) -> tuple[list[_Entry], tuple[Path, ...]]:
    """The requirements of `text` and of the files that it includes with `-r`, and those files."""
    texts, seen, entries = [text], {os.path.realpath(text.name)}, []
    for current in texts:
        for entry in _entries(current):
            if include := _INCLUDE.match(entry.text):
                file = Path(current.name).parent / include[1].strip("\"'")
                if not os.path.isfile(file):  # noqa: PTH113 - unlike Path's, it takes any name
                    raise InputError(f"the included file {include[1]} is not there", entry.path, entry.line)
                if os.path.realpath(file) not in seen:
                    seen.add(os.path.realpath(file))
                    texts.append(read_text(file))
            elif _EDITABLE.match(entry.text) or not entry.text.startswith("-"):
                entries.append(entry)
    return entries, tuple(Path(included.name) for included in texts[1:])


def _entries(text: Text) -> list[_Entry]:
    entries: list[_Entry] = []
    continued = listing = False
    for number, line in enumerate(text.content.split("\n"), 1):
        code, comment, *_ = (*_COMMENT.split(line, maxsplit=2), "")
        if code := code.strip():
            if continued:
                entries[-1].text += " " + code.removesuffix("\\").rstrip()
            else:
                entries.append(_Entry(code.removesuffix("\\").rstrip(), text.name, number))
            continued, listing = code.endswith("\\"), False
        elif comment:
            continued = False
        listed = listing and _LISTED.match(comment)
        via = None if listed else _VIA.match(comment)
        if entries and (via or listed):
            origins = re.split(r",\s+(?![^\[\]]{0,200}\])", comment[via.end() if via else 0 :].strip())
            entries[-1].via_line = entries[-1].via_line or number
            entries[-1].origins += [(origin, number) for origin in origins if origin]
            listing = not via or not entries[-1].origins
        elif comment.strip():
            listing = False
    if continued:
        raise InputError("it ends in the middle of a requirement: it is cut short", text.name, entries[-1].line)
    for entry in entries:
        if entry.via_line and not entry.origins:
            raise InputError("nothing follows `# via`: the file is cut short or damaged", text.name, entry.line)
    return entries


def _pin(entry: _Entry) -> Need | None:
    """The requirement of `entry`, or None if it is an address whose package cannot be named."""
    text = _OPTIONS.sub("", entry.text).strip()
    address = text[editable.end() :] if (editable := _EDITABLE.match(text)) else text
    if "egg=" in address or not (_ADDRESS.match(address) or editable) or re.match(r"[\w.\[\],-]+\s*@\s", address):
        return replace(parse_need(address, entry.path, entry.line), text=text)
    name = _name_at(address, Path(entry.path).parent)
    return Need(name, f"{name} ({text})", entry.path, entry.line) if name else None


def _name_at(address: str, base: Path) -> str | None:
    if wheel := _WHEEL.search(address):
        return canonicalize_name(wheel[1])
    folder = re.split(r"[\[;]", address)[0].strip()
    if folder.startswith("file:"):
        folder = unquote(re.sub(r"^file:(?:///(?=[A-Za-z]:)|//)?", "", folder))
    # A path is written as the compiler saw it, which mostly ran beside its output or one folder up.
    project = project_in(base / folder) or project_in(base / ".." / folder)
    return project.package.name if project and project.package else None


def _via(pin: Need, origin: re.Match[str], line: int) -> Need:
    extras = tuple(canonicalize_name(extra.strip()) for extra in origin[2].split(",")) if origin[2] else ()
    group = (origin[3] or "").partition(".toml:")[2].lstrip(":")
    return replace(pin, line=line, extras=extras, group=group)


def _version(pin: Need) -> str:
    version = re.match(r"[^;@]*?===?\s*([^\s;]+)", pin.text)
    return version[1] if version else ""


def _doubts(name: str, pins: list[tuple[_Entry, Need | None]], missing: list[str]) -> tuple[str, ...]:
    doubts = [
        f"{entry.path}:{entry.line}: the package at `{entry.text}` cannot be named, so cycles through it are not seen"
        for entry, pin in pins
        if not pin and any(not origin.startswith("-") for origin, _ in entry.origins)
    ]
    if missing:
        doubts.append(
            f"{name}: `# via` names {some(missing)}, which the file does not list: "
            "it is cut short or leaves them out, and cycles through them are not seen"
        )
    elif all(origin.startswith("-") for entry, _ in pins for origin, _ in entry.origins):
        doubts.append(f"{name}: no package in it needs another; if that is not so, it is cut short")
    if _ends_early([entry for entry, _ in pins]):
        last = pins[-1][0]
        doubts.append(f"{last.path}:{last.line}: the last `# via` is missing or incomplete; is the file cut short?")
    return tuple(doubts)


def _ends_early(entries: list[_Entry]) -> bool:
    *others, last = entries
    if last.via_line is None:
        return all(entry.via_line or _EDITABLE.match(entry.text) for entry in others) and not _EDITABLE.match(last.text)
    # The compilers write a single origin on the line of its `via`.
    return len(last.origins) == 1 and last.origins[0][1] != last.via_line


def _quoted(name: str) -> str:
    """`name` if it is safe in any shell, for a command that we suggest."""
    return name if re.fullmatch(r"\w[\w./-]*|[./][\w./-]+", name) else "FILE"
