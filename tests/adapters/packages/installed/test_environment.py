import importlib.metadata
import sys

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from dfvs_break.adapters.packages.read import read_packages
from dfvs_break.errors import InputError
from tests.adapters.packages.helpers import edges, environment, links, metadata, read, refusal, tangles, write

SITE = "lib/python3.11/site-packages"
PAIR = {"a": ["b"], "b": ["a"]}


def test_our_own_environment_reads_as_importlib_reads_it():
    installed = {canonicalize_name(found.name): found for found in importlib.metadata.distributions()}
    expected = {
        f"{name} {canonicalize_name(requirement.name)}"
        for name, found in installed.items()
        for requirement in map(Requirement, found.requires or ())
        if canonicalize_name(requirement.name) in installed
        and (not requirement.marker or requirement.marker.evaluate({"extra": ""}))
    }
    assert "dfvs-break packaging" in expected
    assert edges(read_packages(sys.prefix, "none")) == expected


@pytest.mark.parametrize(
    ("settings", "site", "expected"),
    [
        ("version = 3.8.10", "lib/python3.8/site-packages", {"a old"}),
        ("version_info = 3.13.1.final.0", "lib/python3.13/site-packages", set()),
        ("home = /nowhere", "lib/python3.8/site-packages", {"a old"}),
        ("version = 3.12.0", "Lib/site-packages", {"a windows"}),
        ("version = 3.10.0", "lib/pypy3.10/site-packages", {"a pypy"}),
    ],
)
def test_markers_are_those_of_the_environment_and_not_ours(tmp_path, settings, site, expected):
    needs = ["old; python_version < '3.9'", "windows; os_name == 'nt'", "pypy; implementation_name == 'pypy'"]
    assert (
        edges(read(tmp_path, environment({"a": needs, "old": [], "windows": [], "pypy": []}, settings, site)))
        == expected
    )


@pytest.mark.parametrize("below", ["", SITE, "bin/python"])
def test_an_environment_goes_by_its_prefix_its_packages_or_its_interpreter(tmp_path, below):
    write(tmp_path, {**environment(PAIR), "bin/python": ""})
    assert tangles(read_packages(str(tmp_path / below))) == ["a b"]


def test_pth_files_are_followed_but_not_run(tmp_path):
    files = {
        **environment({"a": ["b[x]"], "c": []}),
        f"{SITE}/easy-install.pth": f"import pathlib; pathlib.Path({str(tmp_path / 'ran')!r}).touch()\n../../../src\n",
        "src/b.egg-info/PKG-INFO": metadata("b"),
        "src/b.egg-info/requires.txt": '\n[:python_version < "3"]\nc\n\n[x:python_version >= "3"]\na>=1\n',
    }
    reading = read(tmp_path, files)
    assert edges(reading) == {"a b", "b a"}
    assert (links(reading)["b a"].path, links(reading)["b a"].line) == ("src/b.egg-info/requires.txt", 5)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("include-system-site-packages = false", set()),
        ("include-system-site-packages = true", {"a b", "b a"}),
        ("extends-environment = {base}", {"a b", "b a"}),
    ],
)
def test_a_base_environment_shows_through_where_it_is_not_hidden(tmp_path, setting, expected):
    base = write(tmp_path / "base", environment({"a": ["c"], "b": ["a"], "c": []}))
    settings = f"home = {base / 'bin'}\n{setting.format(base=base)}"
    assert edges(read(tmp_path / "top", environment({"a": ["b"]}, settings))) == expected


def test_only_headers_count_whatever_their_encoding(tmp_path):
    write(tmp_path, environment({"a": [], "b": [], "c": []}))
    headers = (
        b"name: a\r\nAuthor: Andr\xe9\r\nLicense: x\r\n        \r\n  Requires-Dist: c\r\nrequires-dist: b\r\n >=1\r\n"
    )
    (tmp_path / SITE / "a-1.dist-info/METADATA").write_bytes(headers + b"\r\nRequires-Dist: c\r\n")
    found = links(read_packages(str(tmp_path)))
    assert [(name, link.text, link.line) for name, link in found.items()] == [("a b", "b >=1", 6)]


def test_a_package_that_cannot_be_read_gets_a_warning(tmp_path):
    files = {**environment(PAIR), f"{SITE}/c-1.dist-info/RECORD": "", f"{SITE}/~-1.dist-info/RECORD": ""}
    (warning,) = read(tmp_path, files).warnings
    assert "c-1.dist-info" in warning


def test_a_requirement_that_cannot_be_read_costs_only_itself(tmp_path):
    reading = read(tmp_path, environment({"a": ["not valid", "b"], "b": ["a"]}))
    assert tangles(reading) == ["a b"]
    assert "METADATA:3: 'not valid' is not a valid requirement" in reading.warnings[0]


def test_an_environment_without_packages_is_refused(tmp_path):
    assert "no installed package" in refusal(tmp_path, environment({})).cause


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """No environment is active, and there is one named after each package."""
    for variable in ("VIRTUAL_ENV", "CONDA_PREFIX", "CONDA_DEFAULT_ENV", "UV_PROJECT_ENVIRONMENT"):
        monkeypatch.delenv(variable, raising=False)
    for name in ("active", "other"):
        write(tmp_path / name, {**environment({name: []}), "bin/python": ""})
    monkeypatch.chdir(tmp_path)
    return monkeypatch


@pytest.mark.parametrize("variable", ["VIRTUAL_ENV", "CONDA_PREFIX"])
def test_the_activated_environment_is_read(tmp_path, shell, variable):
    shell.setenv(variable, str(tmp_path / "active"))
    assert read_packages(None).graph.names == ["active"]
    shell.setenv(variable, str(tmp_path / "gone"))
    with pytest.raises(InputError, match=variable):
        read_packages(None)


def test_with_none_activated_it_is_the_one_that_we_are_installed_in(shell):
    assert "dfvs-break" in read_packages(None).graph.names


@pytest.mark.parametrize(
    ("prefix", "mark"),
    [("pipx", "pipx_metadata.json"), ("tools", "uv-receipt.toml"), ("uv/archive-v0/x", "x"), ("py_env-python3", "x")],
)
def test_an_environment_made_just_for_us_is_never_the_users(tmp_path, shell, prefix, mark):
    ours = write(tmp_path / prefix, {**environment({"ours": []}), "bin/python": "", mark: ""})
    shell.setattr(sys, "prefix", str(ours))
    shell.setenv("VIRTUAL_ENV", str(ours))
    shell.setattr("os.get_exec_path", lambda: [str(ours / "bin")])
    with pytest.raises(InputError, match="no environment is active"):
        read_packages(None)

    shell.setattr("os.get_exec_path", lambda: [str(ours / "bin"), str(tmp_path / "other/bin")])
    assert read_packages(None).graph.names == ["other"]

    write(tmp_path / ".venv", environment({"project": []}))
    reading = read_packages(None)
    assert reading.graph.names == ["project"]
    assert ".venv was read" in reading.warnings[0]
