"""Chooses what to read in a project folder: a lock file, else its workspace, else compiled requirements."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from dfvs_break.adapters.packages.files import read_file
from dfvs_break.adapters.packages.formats.pyproject import PYPROJECT, project_in
from dfvs_break.adapters.packages.model import Inventory, NoEdgesError
from dfvs_break.adapters.packages.workspace import member_folders, read_undeclared_workspace
from dfvs_break.errors import InputError
from dfvs_break.textio.source import read_text

FILE_NAMES = {
    "uv": "uv.lock",
    "poetry": "poetry.lock",
    "pdm": "pdm.lock",
    "pylock": "pylock.toml",
    "pyproject": PYPROJECT,
    "requirements": "requirements.txt",
}
"""The file that a format means in a folder."""
_LOCKS = ("uv.lock", "poetry.lock", "pdm.lock", "pylock.toml", "pylock.*.toml")
_LISTS = ("requirements.txt", "requirements*.lock", "requirements*.txt", "Pipfile.lock", "Pipfile")


def read_folder(folder: Path, *, all_extras: bool) -> Inventory:
    """The first source in `folder` that holds edges."""
    refusals = []
    for read in _sources(folder, all_extras):
        try:
            if inventory := read():
                return inventory
        except NoEdgesError as refusal:
            refusals.append(refusal)
    if refusals:
        raise refusals[0]
    raise InputError("this folder holds no lock file, pyproject.toml, requirements or installed packages", str(folder))


def _sources(folder: Path, all_extras: bool) -> Iterator[Callable[[], Inventory | None]]:
    def read_one_of(files: list[Path], index: int) -> Inventory:
        inventory = read_file(read_text(files[index]), None, all_extras=all_extras)
        if others := ", ".join(file.name for file in files[index + 1 :]):
            return replace(
                inventory, warnings=(*inventory.warnings, f"read {files[index]}, and not {others} beside it")
            )
        return inventory

    locks = _matching(folder, _LOCKS) or _locks_of_enclosing_workspace(folder)
    for files in (locks, _matching(folder, (PYPROJECT,)), _matching(folder, _LISTS)):
        yield from (partial(read_one_of, files, index) for index in range(len(files)))
    if not (folder / PYPROJECT).is_file():
        yield partial(read_undeclared_workspace, folder)


def _matching(folder: Path, patterns: tuple[str, ...]) -> list[Path]:
    return list(dict.fromkeys(file for pattern in patterns for file in sorted(folder.glob(pattern)) if file.is_file()))


def _locks_of_enclosing_workspace(folder: Path) -> list[Path]:
    """The members of a workspace share the lock file at its root."""
    member = folder.resolve()
    for parent in member.parents:
        locks = _matching(parent, _LOCKS)
        if locks and (root := project_in(parent)) and member in member_folders(root):
            return locks if folder.is_absolute() else [Path(os.path.relpath(lock)) for lock in locks]
    return []
