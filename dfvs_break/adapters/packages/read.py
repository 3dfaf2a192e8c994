"""The way into this adapter: from a source of any kind to its graph."""

from __future__ import annotations

import os
from functools import cache, partial
from pathlib import Path

from dfvs_break.adapters.packages.installed.active import active_environment
from dfvs_break.adapters.packages.installed.environment import environment_at
from dfvs_break.adapters.packages.installed.metadata import read_environment
from dfvs_break.adapters.packages.linking import link_packages
from dfvs_break.adapters.packages.model import Inventory
from dfvs_break.collector import collector_paused
from dfvs_break.errors import InputError, UsageError
from dfvs_break.graph import Reading
from dfvs_break.textio.source import STDIN_NAME, read_text

EXTRAS = ("none", "active", "all")
INPUT_FORMATS = ("uv", "poetry", "pdm", "pylock", "requirements", "pip", "pipdeptree", "pyproject", "environment")
_ONLY_ACTIVE_EXTRAS = ("uv", "pdm", "pylock", "requirements", "pipdeptree")
_UNMARKED_EXTRAS = ("pylock", "requirements")


def read_packages(
    source: str | None, extras: str = "active", input_format: str | None = None, root: Path = Path()
) -> Reading:
    """Read a file, a project folder, an environment or, for None, the active environment.

    Paths in the graph are relative to `root` where they lie below it.
    """
    if extras not in EXTRAS:
        raise UsageError(f"{extras!r} is not a choice of extras; choose from {', '.join(EXTRAS)}")
    with collector_paused():
        inventory = _inventory(source, input_format, all_extras=extras == "all")
        graph, warnings = link_packages(inventory.packages, extras, cache(partial(_shown, root=root)))
    if extras == "all" and inventory.format in _ONLY_ACTIVE_EXTRAS:
        warnings.append(f"{inventory.source}: it holds only the extras in use, so `--extras all` adds nothing")
    if extras == "none" and inventory.format in _UNMARKED_EXTRAS:
        warnings.append(f"{inventory.source}: it does not mark what extras bring in, so `--extras none` may keep that")
    stats = {"source": _shown(inventory.source, root) or STDIN_NAME, "input_format": inventory.format}
    return Reading(graph, warnings=tuple(dict.fromkeys((*inventory.warnings, *warnings))), stats=stats)


def source_files(source: str | None, input_format: str | None = None) -> list[Path]:
    """The files that `read_packages` would read. There are none for standard input or an environment."""
    if source == "-":
        return []
    return list(dict.fromkeys(_inventory(source, input_format, all_extras=False).files))


def _inventory(source: str | None, input_format: str | None, *, all_extras: bool) -> Inventory:
    if input_format is not None and input_format not in INPUT_FORMATS:
        raise UsageError(f"{input_format!r} is not a format of packages; choose from {', '.join(INPUT_FORMATS)}")
    try:
        environment = active_environment() if source is None else environment_at(Path(source))
        if environment and input_format in (None, "environment"):
            return read_environment(environment)
        if source is None or input_format == "environment":
            raise InputError(f"this is not a source in the format {input_format!r}", source or "the active environment")
        return _read_project(Path(source), input_format, all_extras)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", str(error.filename or source)) from None


def _read_project(path: Path, input_format: str | None, all_extras: bool) -> Inventory:
    # Start-up is most of a run on an environment, which needs none of the file formats.
    from dfvs_break.adapters.packages.files import read_file
    from dfvs_break.adapters.packages.folder import FILE_NAMES, read_folder

    if input_format is None and (path.is_dir() or (path.name == "pyproject.toml" and path.is_file())):
        return read_folder(path if path.is_dir() else path.parent, all_extras=all_extras)
    if path.is_dir() and input_format in FILE_NAMES:
        path /= FILE_NAMES[input_format]
    return read_file(read_text(path), input_format, all_extras=all_extras)


def _shown(path: str, root: Path) -> str | None:
    if path == STDIN_NAME:
        return None
    absolute, base = Path(os.path.abspath(path)), os.path.abspath(root)  # noqa: PTH100 - links are not followed
    return (absolute.relative_to(base) if absolute.is_relative_to(base) else Path(path)).as_posix()
