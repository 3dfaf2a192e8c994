import pytest

from benchmarks.package_sources import WRITERS
from dfvs_break.adapters.packages.read import read_packages
from dfvs_break.errors import InputError
from tests.adapters.packages.helpers import project, tangles, write

PAIR = {"a": {"b": False}, "b": {"a": False}}
NO_EDGES = 'lock-version = "1.0"\n[[packages]]\nname = "a"'


def read_folder(folder, files, below="", **options):
    write(folder, files)
    return read_packages(str(folder / below), root=folder, **options)


def test_the_first_lock_file_is_read_and_the_others_are_named(tmp_path):
    files = {**WRITERS["pdm"](PAIR), **WRITERS["uv"](PAIR)}
    reading = read_folder(tmp_path, files)
    assert reading.stats["source"] == "uv.lock"
    assert "not pdm.lock" in reading.warnings[0]
    assert read_folder(tmp_path, files, input_format="pdm").stats["source"] == "pdm.lock"


def test_sources_without_edges_are_passed_over(tmp_path):
    files = {"pylock.toml": NO_EDGES, "pyproject.toml": project("app", "a"), "requirements.txt": "a\n"}
    with pytest.raises(InputError, match=r"pylock\.toml does not say"):
        read_folder(tmp_path, files)
    assert tangles(read_folder(tmp_path, {"requirements_lock.txt": "a==1  # via b\nb==1  # via a\n"})) == ["a b"]


def test_a_damaged_lock_file_is_not_passed_over(tmp_path):
    with pytest.raises(InputError, match=r"uv\.lock"):
        read_folder(tmp_path, {**WRITERS["pyproject"](PAIR), "uv.lock": "version = 1\n[[pack"})


@pytest.mark.parametrize("below", ["pyproject.toml", "members/a"])
def test_a_project_file_and_a_member_lead_to_the_lock_file(tmp_path, below):
    reading = read_folder(tmp_path, {**WRITERS["pyproject"](PAIR), **WRITERS["uv"](PAIR)}, below)
    assert reading.stats["source"] == "uv.lock"


@pytest.mark.parametrize("tool", ["uv", "pdm", "rye"])
def test_a_workspace_is_its_members(tmp_path, tool):
    files = {
        "pyproject.toml": f'[tool.{tool}.workspace]\nmembers = ["libs/*"]\nexclude = ["libs/c"]',
        "libs/a/pyproject.toml": project("a", "b", "c"),
        "libs/b/pyproject.toml": project("b", "a"),
        "libs/c/pyproject.toml": project("c", "a"),
        "libs/notes.txt": "",
    }
    reading = read_folder(tmp_path, files)
    assert tangles(reading) == ["a b"]
    assert "outside the workspace (c) are not seen" in reading.warnings[0]


@pytest.mark.parametrize(
    "first",
    [
        project("a", "b") + '[tool.uv.sources]\nb = { path = "../b" }',
        project("a", "b @ file:///${PROJECT_ROOT}/../b"),
        project("a", "b @ {root:uri}/../b"),
        '[tool.poetry]\nname = "a"\n[tool.poetry.dependencies]\nb = { path = "../b", develop = true }',
    ],
)
def test_projects_that_are_needed_by_path_are_followed(tmp_path, first):
    files = {"a/pyproject.toml": first, "b/pyproject.toml": project("b", "a @ file:../a")}
    assert tangles(read_folder(tmp_path, files, "a")) == ["a b"]


def test_a_folder_of_projects_is_a_workspace(tmp_path):
    files = {
        "libs/a/pyproject.toml": project("a", "b"),
        "b/pyproject.toml": project("b", "a", "c"),
        ".cache/c/pyproject.toml": project("c", "b"),
    }
    assert tangles(read_folder(tmp_path, files)) == ["a b"]


def test_dynamic_requirements_are_not_taken_for_none(tmp_path):
    dynamic = '[project]\nname = "a"\ndynamic = ["dependencies"]'
    with pytest.raises(InputError, match="does not say"):
        read_folder(tmp_path, {"a/pyproject.toml": dynamic}, "a")
    assert "are dynamic" in read_folder(tmp_path, {"b/pyproject.toml": project("b", "a")}).warnings[0]


def test_an_empty_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="holds no lock file"):
        read_packages(str(tmp_path))


def test_a_project_in_a_code_page_is_read_with_a_warning(tmp_path):
    (tmp_path / "pyproject.toml").write_bytes((project("a", "a") + 'description = "Caf\u00e9"').encode("cp1252"))
    reading = read_packages(str(tmp_path))
    assert tangles(reading) == ["a"]
    assert "Windows-1252" in reading.warnings[0]
