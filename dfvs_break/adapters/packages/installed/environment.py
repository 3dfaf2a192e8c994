"""Works out an environment's folders and markers from its layout, without starting its interpreter."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from dfvs_break.textio.source import read_text

_SITE_PATTERNS = (
    "lib/p*/site-packages",
    "lib64/p*/site-packages",
    "Lib/site-packages",
    "local/lib/python3*/dist-packages",
    "lib/python3*/dist-packages",
)
_VERSION = re.compile(r"(\d+\.\d+)(\.\d+)?")
_WINDOWS = {"os_name": "nt", "sys_platform": "win32", "platform_system": "Windows"}
_LINUX = {"os_name": "posix", "sys_platform": "linux", "platform_system": "Linux"}


@dataclass(frozen=True)
class Environment:
    name: str
    folders: tuple[Path, ...]
    """Where packages are installed, in the order in which imports search."""
    markers: Mapping[str, str]
    """The marker values that may differ from those of the running interpreter."""
    warnings: tuple[str, ...] = ()


def environment_at(path: Path) -> Environment | None:
    """The environment whose prefix, interpreter or folder of packages `path` is, if it is one."""
    if path.is_file():
        if not re.fullmatch(r"(python|pypy)[\d.]*t?(\.exe)?", path.name):
            return None
        in_scripts = path.absolute().parent.name in ("bin", "Scripts")
        return _at_prefix(Path(os.path.normpath(path.parent / "..")) if in_scripts else path.parent)
    if (path / "pyvenv.cfg").is_file():
        return _at_prefix(path)
    if (path / "pyproject.toml").is_file() or (path / "setup.py").is_file():
        return None
    if path.name in ("site-packages", "dist-packages") or any(path.glob("*.dist-info")):
        prefix = next((parent for parent in path.absolute().parents[:3] if (parent / "pyvenv.cfg").is_file()), path)
        return Environment(str(path), _with_linked([path]), _markers(prefix, path.absolute()))
    return _at_prefix(path)


def metadata_entries(folder: Path) -> list[Path]:
    """pip renames a package to `~...` while it removes it, and may leave that behind."""
    names = [name for name in _names_in(folder) if not name.startswith("~")]
    return [folder / name for name in names if name.endswith((".dist-info", ".egg-info")) or name == "EGG-INFO"]


def configuration(prefix: Path) -> dict[str, str]:
    """The settings in pyvenv.cfg, if there is one."""
    file = prefix / "pyvenv.cfg"
    lines = read_text(file).content.split("\n") if file.is_file() else []
    return {key.strip().lower(): value.strip() for key, _, value in (line.partition("=") for line in lines)}


def _at_prefix(prefix: Path) -> Environment | None:
    settings = configuration(prefix)
    folders = _site_folders(prefix)
    if not folders and not settings:
        return None
    markers = _markers(prefix, folders[0] if folders else prefix)
    # `uv run --with` lays a small environment over the project's.
    if extended := settings.get("extends-environment"):
        folders += _site_folders(Path(extended))
    if settings.get("include-system-site-packages", "").lower() == "true" and (home := settings.get("home")):
        base = Path(home).parent if Path(home).name == "bin" else Path(home)
        version = markers.get("python_version")
        folders += [folder for folder in _site_folders(base) if _version_of(folder) in (None, version)]
    return Environment(str(prefix), _with_linked(folders), markers)


def _site_folders(prefix: Path) -> list[Path]:
    return [folder for pattern in _SITE_PATTERNS for folder in sorted(prefix.glob(pattern), reverse=True)]


def _with_linked(folders: Iterable[Path]) -> tuple[Path, ...]:
    """`folders`, each followed by those that its `.pth` files name. Their `import` lines are not run."""
    distinct: dict[str, Path] = {}
    for folder in folders:
        files = [folder / name for name in _names_in(folder) if name.endswith(".pth") and not name.startswith(".")]
        lines = [line.strip() for file in files if file.is_file() for line in read_text(file).content.split("\n")]
        for linked in (folder, *(folder / line for line in lines if line and not line.startswith(("#", "import ")))):
            distinct.setdefault(os.path.realpath(linked), linked)
    return tuple(distinct.values())


def _names_in(folder: Path) -> list[str]:
    try:
        return sorted(os.listdir(folder))  # noqa: PTH208 - a Path for each of thousands of names is slow
    except (FileNotFoundError, NotADirectoryError):
        return []


def _version_of(site: Path) -> str | None:
    version = _VERSION.search(site.parent.name) if site.parent.name.startswith(("python", "pypy")) else None
    return version[1] if version else None


def _markers(prefix: Path, site: Path) -> dict[str, str]:
    settings = configuration(prefix)
    conda = next((record.name for record in prefix.glob("conda-meta/python-[0-9]*.json")), None)
    written = settings.get("version_info") or settings.get("version") or conda or _version_of(site) or ""
    markers: dict[str, str] = {}
    if version := _VERSION.search(written):
        full = version[1] + (version[2] or ".0")
        markers |= {"python_version": version[1], "python_full_version": full, "implementation_version": full}
    if implementation := settings.get("implementation") or ("PyPy" if site.parent.name.startswith("pypy") else None):
        markers |= {"platform_python_implementation": implementation, "implementation_name": implementation.lower()}
    # An environment that was copied from another kind of system shows it in its layout.
    if site.parent.name == "Lib":
        markers |= _WINDOWS
    elif os.name == "nt" and _version_of(site):
        markers |= _LINUX
    return markers
