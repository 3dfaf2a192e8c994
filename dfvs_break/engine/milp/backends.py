"""Which MILP solvers are installed. Looking loads none of them."""

from __future__ import annotations

import platform
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from dfvs_break.errors import BackendError

HOW_TO_GET = {
    "gurobi": "pip install 'dfvs-break[gurobi]', with a Gurobi licence for all but small models",
    "highs": "pip install highspy",
    "cbc": "pip install 'dfvs-break[cbc]', or put a cbc program on the PATH",
}
"""By falling strength."""


def available_backends() -> list[str]:
    """The back ends that are installed, the strongest first."""
    return [name for name in HOW_TO_GET if _is_installed(name)]


def require_backend(name: str) -> None:
    """Raise BackendError unless this back end is installed, or any is for `auto`."""
    if _package_folder("pulp") is None:
        raise BackendError("PuLP is not installed; get it with: pip install pulp")
    if name == "auto":
        if not available_backends():
            raise BackendError(f"no MILP back end is installed; get one with: {HOW_TO_GET['highs']}")
    elif not _is_installed(name):
        raise BackendError(f"the back end {name} is not installed; get it with: {HOW_TO_GET[name]}")


def find_cbc() -> str | None:
    """The CBC program: the one inside PuLP 3, else that of PuLP 4's `cbc` extra, else one on the PATH."""
    folders = []
    if pulp := _package_folder("pulp"):
        system = {"win32": "win", "darwin": "osx"}.get(sys.platform, "linux")
        machine = "arm64" if system == "linux" and platform.machine() in ("aarch64", "arm64") else "i64"
        folders.append(pulp / "solverdir" / "cbc" / system / machine)
    if cbcbox := _package_folder("cbcbox"):
        folders.append(cbcbox / "cbc_dist" / "bin")
    bundled = (shutil.which("cbc", path=folder) for folder in folders)
    return next(filter(None, bundled), None) or shutil.which("cbc")


def _is_installed(name: str) -> bool:
    if _package_folder("pulp") is None:
        return False
    if name == "cbc":
        return find_cbc() is not None
    return _package_folder({"gurobi": "gurobipy", "highs": "highspy"}[name]) is not None


def _package_folder(name: str) -> Path | None:
    try:
        spec = find_spec(name)
    except (ImportError, ValueError):
        return None
    return Path(spec.origin).parent if spec and spec.origin else None
