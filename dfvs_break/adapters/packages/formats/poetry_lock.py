"""poetry.lock, and the way Poetry writes a requirement there and in pyproject.toml."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from packaging.utils import canonicalize_name

from dfvs_break.adapters.packages.document import Field
from dfvs_break.adapters.packages.formats.checks import check_version
from dfvs_break.adapters.packages.model import Inventory, Need, Package
from dfvs_break.adapters.packages.requirement import NAME, extras_named, parse_need, spell


def read_poetry_lock(lock: Field, *, all_extras: bool) -> Inventory:
    """Poetry copies what an active extra needs into `dependencies`, so `extras` counts only with `all_extras`."""
    metadata = lock["metadata"].required()  # It comes last.
    warnings: tuple[str, ...] = ()
    # Poetry wrote no version before 1.1.
    if "lock-version" in metadata or "content-hash" not in metadata:
        warnings = check_version(metadata["lock-version"], "poetry.lock version", "2.1")
    packages = tuple(_package(entry, all_extras) for entry in lock["package"].required().items())
    return Inventory("poetry", lock.path, packages, warnings)


def poetry_needs(table: Field, extras: Field) -> list[Need]:
    """The requirements of a `dependencies` table. `extras` says which extras the optional ones belong to."""
    owners: dict[str, list[str]] = defaultdict(list)
    for extra, items in extras.entries():
        for item in items.items():
            if name := NAME.match(item.text()):
                owners[canonicalize_name(name[0])].append(canonicalize_name(extra))
    return [
        _need(name, constraint, owners)
        for name, written in table.entries()
        if name != "python"
        for constraint in (written.items() if isinstance(written.value, list) else [written])
    ]


def _package(entry: Field, all_extras: bool) -> Package:
    needs = poetry_needs(entry["dependencies"], entry["extras"])
    if all_extras:
        active = {(need.target, extra) for need in needs for extra in need.extras}
        needs += [need for need in _declared(entry["extras"]) if (need.target, need.extras[0]) not in active]
    folder = entry["source"]["url"].text() if entry["source"]["type"].text() == "directory" else None
    return Package(entry["name"].name(), entry["version"].text(), entry.path, entry.line, tuple(needs), folder=folder)


def _declared(extras: Field) -> list[Need]:
    return [
        replace(parse_need(item.text(), item.path, item.line), extras=(canonicalize_name(extra),), dormant=True)
        for extra, items in extras.entries()
        for item in items.items()
    ]


def _need(name: str, constraint: Field, owners: dict[str, list[str]]) -> Need:
    target = constraint.checked_name(name)
    if isinstance(constraint.value, str):
        return Need(target, spell(name, (), _range(constraint.value), ""), constraint.path, constraint.line)
    conditions = [f"{key} {constraint[key].text()}" for key in ("python", "platform") if key in constraint]
    marker = " and ".join(filter(None, [constraint["markers"].text(), *conditions]))
    wanted = constraint["extras"].names()
    extras: tuple[str, ...] = ()
    if constraint["optional"].value is True:
        extras = extras_named(marker) or tuple(dict.fromkeys(owners[target])) or ("",)
    text = spell(name, wanted, _range(constraint["version"].text()), marker)
    return Need(target, text, constraint.path, constraint.line, wanted, extras, marker=marker)


def _range(version: str) -> str:
    return "" if version in ("", "*") else f" ({version})"
