"""Tiny wheels that need each other, installed and locked by the real tools, without any index."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile

import pytest

from dfvs_break.adapters.packages.read import read_packages
from dfvs_break.cutting.answer import find_answer
from dfvs_break.errors import InputError
from tests.adapters.packages.helpers import edges, metadata, tangles
from tests.support import require

pytestmark = pytest.mark.slow

WHEELS = {
    "tiny_top": ["Tiny.Core[all]>=1"],
    "tiny_core": ['tiny-core[plugins]; extra == "all"', 'tiny-plugin; extra == "plugins"', 'tiny-top; extra == "docs"'],
    "tiny_plugin": ["tiny_core", 'tiny-left; python_version >= "3"'],
    "tiny_left": ["tiny-right"],
    "tiny_right": ["tiny-left"],
}
EDGES = {
    "tiny-top tiny-core",
    "tiny-core tiny-plugin",
    "tiny-plugin tiny-core",
    "tiny-plugin tiny-left",
    "tiny-left tiny-right",
    "tiny-right tiny-left",
}
PROJECT = '[project]\nname = "app"\nversion = "1"\nrequires-python = ">=3.11"\ndependencies = ["tiny-top"]\n'


@pytest.fixture
def run(tmp_path):
    """Runs a tool in a project that has the wheels in `wheels`, apart from the user's settings and caches."""
    (tmp_path / "wheels").mkdir()
    for name, requirements in WHEELS.items():
        extras = "".join(f"Provides-Extra: {extra}\n" for extra in ("all", "docs", "plugins"))
        with zipfile.ZipFile(tmp_path / "wheels" / f"{name}-1-py3-none-any.whl", "w") as wheel:
            wheel.writestr(
                f"{name}-1.dist-info/METADATA", f"Metadata-Version: 2.1\n{metadata(name, *requirements)}{extras}"
            )
            wheel.writestr(
                f"{name}-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
            )
            wheel.writestr(f"{name}-1.dist-info/RECORD", "")
    (tmp_path / "pyproject.toml").write_text(PROJECT)
    venv.create(tmp_path / ".venv", symlinks=os.name != "nt")
    settings = {
        key: value
        for key, value in os.environ.items()
        if not key.startswith(("PIP_", "UV_", "PDM_", "POETRY_", "XDG_"))
    }
    settings |= {"HOME": str(tmp_path / "home"), "VIRTUAL_ENV": str(tmp_path / ".venv"), "PIP_CONFIG_FILE": os.devnull}
    settings |= {"PDM_CHECK_UPDATE": "0", "POETRY_KEYRING_ENABLED": "false", "UV_OFFLINE": "1", "UV_NO_CONFIG": "1"}
    search_path = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])

    def run(command, output=None):
        tool, *arguments = command.split()
        program = shutil.which(tool, path=search_path)
        require(program, f"{tool} is not on PATH; install it, for example with `uv tool install`")
        done = subprocess.run([program, *arguments], cwd=tmp_path, env=settings, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        if output:
            (tmp_path / output).write_text(done.stdout)

    return run


def assert_the_answer(source, *, marks_extras=True):
    reading = read_packages(str(source))
    assert edges(reading) - {"app tiny-top"} == EDGES
    assert (tangles(reading), reading.warnings) == (["tiny-core tiny-plugin", "tiny-left tiny-right"], ())
    answer = find_answer(reading.graph, "nodes")
    assert (answer.remove, answer.optimal) == (("tiny-core", "tiny-left"), True)
    if marks_extras:
        assert answer.cuts[0].hint.startswith("through the extra")
        assert tangles(read_packages(str(source), "none")) == ["tiny-left tiny-right"]


def test_pip(run, tmp_path):
    run("pip --python .venv install --no-index --find-links wheels --report report.json tiny-top")
    run("pip --python .venv inspect", "inspect.json")
    for source in (".venv", "report.json", "inspect.json"):
        assert_the_answer(tmp_path / source)


def test_uv(run, tmp_path):
    options = f"--no-index --find-links wheels --python {sys.executable}"
    run(f"uv lock {options}")
    assert_the_answer(tmp_path / "uv.lock")
    for style in ("split", "line"):
        run(f"uv pip compile {options} --generate-hashes --annotation-style {style} pyproject.toml", "compiled.txt")
        assert_the_answer(tmp_path / "compiled.txt", marks_extras=False)
    run(f"uv export {options} --format pylock.toml", "pylock.toml")
    with pytest.raises(InputError, match="uv lock"):
        read_packages(str(tmp_path / "pylock.toml"))


def test_poetry(run, tmp_path):
    """Poetry has no folder of wheels as a source, so the project names each by its path."""
    paths = "".join(f'{name} = {{ path = "wheels/{name}-1-py3-none-any.whl" }}\n' for name in WHEELS)
    (tmp_path / "pyproject.toml").write_text(
        f"{PROJECT.partition('dependencies')[0]}[tool.poetry.dependencies]\n{paths}"
    )
    run("poetry lock")
    (tmp_path / "pyproject.toml").write_text(PROJECT)
    assert_the_answer(tmp_path / "poetry.lock")


def test_pdm(run, tmp_path):
    source = f'[[tool.pdm.source]]\nname = "pypi"\ntype = "find_links"\nurl = "{(tmp_path / "wheels").as_uri()}"\n'
    (tmp_path / "pyproject.toml").write_text(PROJECT + source)
    run("pdm lock")
    assert_the_answer(tmp_path / "pdm.lock")
