"""The projects of a workspace that has no lock file, and the requirements among them."""

from __future__ import annotations

import glob
import os
from collections.abc import Iterable
from pathlib import Path

from dfvs_break.adapters.packages.formats.pyproject import PYPROJECT, Project, project_in
from dfvs_break.adapters.packages.model import Inventory, NoEdgesError, some

_REMEDY = "Run `uv lock`, `poetry lock` or `pdm lock` and try again, or name a virtual environment"
_SEARCH_DEPTH = 4
_NOT_PROJECTS = frozenset({"build", "dist", "node_modules", "site-packages", "test", "tests"})


def read_workspace(root: Project) -> Inventory:
    """`root`, its members, and whatever they need by path."""
    declares_projects = root.package or root.members
    return _read([root, *(() if declares_projects else _projects_below(root.file.parent))], str(root.file))


def read_undeclared_workspace(folder: Path) -> Inventory | None:
    """The projects below a folder that has no pyproject.toml of its own, if there are any."""
    projects = _projects_below(folder)
    return _read(projects, str(folder)) if projects else None


def member_folders(project: Project) -> list[Path]:
    def matching(patterns: Iterable[str]) -> set[Path]:
        base = project.file.parent
        # Unlike Path.glob, this takes any pattern: an empty or absolute one, or one that leads upwards.
        found = (glob.glob(pattern, root_dir=base, recursive=True) for pattern in patterns if "\0" not in pattern)  # noqa: PTH207
        return {Path(os.path.normpath(base / match)) for matches in found for match in matches}

    return sorted(matching(project.members) - matching(project.excluded))


def _read(projects: list[Project], source: str) -> Inventory:
    seen = {os.path.realpath(project.file.parent) for project in projects}
    for project in projects:
        neighbours = [Path(os.path.normpath(project.file.parent / folder)) for folder in project.neighbours]
        for folder in (*member_folders(project), *neighbours):
            if "\0" not in str(folder) and os.path.realpath(folder) not in seen:
                seen.add(os.path.realpath(folder))
                projects += filter(None, [project_in(folder)])

    packages = tuple(project.package for project in projects if project.package)
    warnings = tuple(warning for project in projects for warning in project.warnings)
    outside = {need.target for package in packages for need in package.needs} - {package.name for package in packages}
    if not packages or (len(packages) == 1 and (outside or any(project.dynamic for project in projects))):
        raise NoEdgesError("a project without a lock file", _REMEDY, source)
    if outside:
        warnings += (
            f"{source}: there is no lock file, so cycles through packages outside the workspace "
            f"({some(sorted(outside))}) are not seen",
        )
    return Inventory("pyproject", source, packages, warnings, tuple(project.file for project in projects))


def _projects_below(top: Path) -> list[Project]:
    projects: list[Project] = []
    for folder, children, files in os.walk(top):
        depth = len(Path(folder).relative_to(top).parts)
        if depth and PYPROJECT in files:
            projects += filter(None, [project_in(Path(folder))])
        stop = depth == _SEARCH_DEPTH or "pyvenv.cfg" in files or (depth and PYPROJECT in files)
        children[:] = [] if stop else sorted(name for name in children if name[0] != "." and name not in _NOT_PROJECTS)
    return projects
