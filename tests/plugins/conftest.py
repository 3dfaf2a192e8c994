import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from filelock import FileLock

from tests.gate.projects import shop  # noqa: F401
from tests.support import ROOT


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """The project's wheel: $DFVS_BREAK_WHEEL, or else built once for all of xdist's workers."""
    if prebuilt := os.environ.get("DFVS_BREAK_WHEEL"):
        return Path(prebuilt).resolve(strict=True)
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "wheel"
    with FileLock(folder.with_suffix(".lock")):
        if not folder.exists():
            # Building a copy keeps what an earlier build left behind out of the wheel.
            for name in ("dfvs_break", "plugins"):
                shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.so", "*.pyd"))
            for name in ("pyproject.toml", "setup.py", "README.md", "LICENSE"):
                shutil.copy(ROOT / name, folder)
            subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation"], cwd=folder, check=True)
    (built,) = folder.glob("dist/*.whl")
    return built


@pytest.fixture(scope="session")
def python_with_wheel(wheel, tmp_path_factory):
    """A Python that has dfvs-break from the wheel, and borrows the hosts and the dependencies from this one."""
    folder = tmp_path_factory.mktemp("venv")
    venv.create(folder, symlinks=os.name == "posix")
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    python = Path(paths["scripts"], Path(sys.executable).name)
    subprocess.run([sys.executable, "-m", "uv", "pip", "install", "--no-deps", "--python", python, wheel], check=True)
    Path(paths["purelib"], "hosts.pth").write_text(sysconfig.get_path("purelib"))
    where = "import dfvs_break; print(dfvs_break.__file__)"
    assert subprocess.check_output([python, "-c", where], cwd=folder, text=True).startswith(str(folder))
    return python


@pytest.fixture
def python(request):
    """The Python that has dfvs-break from the "checkout" or from the "wheel"."""
    return sys.executable if request.param == "checkout" else request.getfixturevalue("python_with_wheel")
