"""Building the project and installing it outside the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from filelock import FileLock

from tests.support import ROOT


def build_wheel(folder, environment=None):
    """Build an sdist, and from it a wheel. Building a copy keeps what an earlier build left behind out of both."""
    for name in ("dfvs_break", "plugins"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    for name in ("pyproject.toml", "setup.py", "MANIFEST.in", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    subprocess.run([sys.executable, "-m", "build", "--no-isolation"], cwd=folder, env=environment, check=True)
    return wheel_in(folder)


def wheel_in(folder):
    (built,) = folder.glob("dist/*.whl")
    return built


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """The project's wheel: $DFVS_BREAK_WHEEL, or else built once for all of xdist's workers."""
    if prebuilt := os.environ.get("DFVS_BREAK_WHEEL"):
        return Path(prebuilt).resolve(strict=True)
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "wheel"
    with FileLock(folder.with_suffix(".lock")):
        return wheel_in(folder) if folder.exists() else build_wheel(folder)


def python_with(built, folder):
    """A Python that has dfvs-break from the wheel `built`, and borrows every other package from this one."""
    venv.create(folder, symlinks=os.name == "posix")
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    python = Path(paths["scripts"], Path(sys.executable).name)
    subprocess.run([sys.executable, "-m", "uv", "pip", "install", "--no-deps", "--python", python, built], check=True)
    Path(paths["purelib"], "hosts.pth").write_text(sysconfig.get_path("purelib"))
    where = "import dfvs_break; print(dfvs_break.__file__)"
    assert subprocess.check_output([python, "-c", where], cwd=folder, text=True).startswith(str(folder))
    return python
