"""Finds the environment that the user is working in, which is not ours when pipx, uvx or pre-commit runs us."""

from __future__ import annotations

import os
import re
import sys
from dataclasses import replace
from pathlib import Path

from dfvs_break.adapters.packages.installed.environment import Environment, configuration, environment_at
from dfvs_break.errors import InputError

_TOOL_FILES = ("pipx_metadata.json", "uv-receipt.toml")
# The folders in which uvx and pre-commit keep the environments that they make.
_TOOL_FOLDER = re.compile(r"/(?:(?:archive|environments|builds)-v\d+/[^/]+(?:/[^/]+)?|py_env-[^/]+)$")


def active_environment() -> Environment:
    for variable in ("VIRTUAL_ENV", "CONDA_PREFIX"):
        prefix = os.environ.get(variable)
        # conda activates its base environment in every shell, so that says nothing of what the user means.
        is_base = variable == "CONDA_PREFIX" and os.environ.get("CONDA_DEFAULT_ENV") == "base"
        if prefix and not is_base and not _made_for_a_tool(Path(prefix)):
            if environment := environment_at(Path(prefix)):
                return environment
            raise InputError(f"{variable} names this as the active environment, but it is not one", prefix)
    if not _made_for_a_tool(Path(sys.prefix)):
        return Environment(sys.prefix, tuple(Path(folder) for folder in dict.fromkeys(sys.path) if folder), {})
    guess = _project_environment() or _environment_on_path()
    if guess is None:
        raise InputError("no environment is active; activate one, or name one, a project folder or a lock file")
    return replace(guess, warnings=(f"no environment is active, so {guess.name} was read",))


def _made_for_a_tool(prefix: Path) -> bool:
    if "extends-environment" in configuration(prefix):
        return False
    return any((prefix / name).is_file() for name in _TOOL_FILES) or bool(_TOOL_FOLDER.search(prefix.as_posix()))


def _project_environment() -> Environment | None:
    names = filter(None, (os.environ.get("UV_PROJECT_ENVIRONMENT"), ".venv", "venv"))
    candidates = [folder / name for name in names for folder in (Path.cwd(), *Path.cwd().parents)]
    nearest = max((path for path in candidates if configuration(path)), key=lambda path: len(path.parts), default=None)
    return environment_at(nearest) if nearest else None


def _environment_on_path() -> Environment | None:
    """That of the first Python on PATH that is not ours. A shim, such as pyenv's, gives none."""
    for folder in map(Path, os.get_exec_path()):
        for name in ("python", "python3", "python.exe"):
            if (folder / name).is_file() and not _made_for_a_tool(folder.parent):
                return environment_at(folder / name)
    return None
