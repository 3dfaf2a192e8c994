import codecs
import gzip
import io
import json
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from packaging.utils import canonicalize_name

from benchmarks.package_sources import WRITERS, write_files
from dfvs_break.adapters.packages.read import read_packages, source_files
from dfvs_break.errors import InputError, UsageError
from tests.adapters.packages.helpers import CASES, edges, links, project, refusal, tangles, write

FILE_FORMATS = sorted(WRITERS.keys() - {"environment", "pyproject"})
RING = {"left": {"middle": False}, "middle": {"right": False}, "right": {"left": True}}
NAMES = ["007", "1e3", "NA", "Zope.Interface", "typing_extensions", "via", "b"]


@st.composite
def package_sets(draw):
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, unique=True))
    needs = st.dictionaries(st.sampled_from(names), st.booleans(), max_size=3)
    return {name: {need: flag for need, flag in draw(needs).items() if need != name} for name in names}


@pytest.mark.parametrize("name", WRITERS)
@settings(derandomize=True, deadline=None, max_examples=25)
@given(packages=package_sets())
def test_what_is_written_is_read_with_its_lines(name, packages):
    pairs = [("app", package) for package in packages]
    pairs += [(package, need) for package, needs in packages.items() for need in needs]
    with tempfile.TemporaryDirectory() as folder:
        reading = read_packages(str(write_files(Path(folder), WRITERS[name](packages))))
        assert edges(reading) == {f"{canonicalize_name(a)} {canonicalize_name(b)}" for a, b in pairs}
        assert (reading.stats["input_format"], reading.warnings) == (name, ())
        for link in reading.graph.links:
            line = Path(link.path).read_text().split("\n")[link.line - 1]
            assert (link.source if name == "requirements" else link.targets[0]) in canonicalize_name(line)


@pytest.mark.parametrize("name", sorted(WRITERS.keys() - {"pylock", "requirements"}))
def test_extras_can_be_left_out(tmp_path, name):
    source = str(write_files(tmp_path, WRITERS[name](RING)))
    assert links(read_packages(source))["right left"].hint == "through the extra more"
    assert tangles(read_packages(source, "none")) == []


@pytest.mark.parametrize(("name", "extras"), [("requirements", "none"), ("pylock", "none"), ("uv", "all")])
def test_a_choice_of_extras_that_the_source_cannot_honour_gets_a_warning(tmp_path, name, extras):
    (warning,) = read_packages(str(write_files(tmp_path, WRITERS[name](RING))), extras).warnings
    assert f"--extras {extras}" in warning


@pytest.mark.parametrize("name", FILE_FORMATS)
def test_a_file_cut_short_is_never_free_of_cycles_in_silence(tmp_path, name):
    ring = {"ring-a": {"ring-c": False}, "ring-b": {"ring-a": False}, "ring-c": {"ring-b": False}}
    source = write_files(tmp_path, WRITERS[name](ring))
    whole = source.read_text()
    # Until it names a second member of the ring, what is left can be a whole file in itself.
    start = min(whole.index("ring-b"), whole.index("ring-c"))
    for end in [index for index in range(start, len(whole)) if whole[index] == "\n"]:
        source.write_text(whole[:end])
        try:
            reading = read_packages(str(source))
        except InputError:
            continue
        assert tangles(reading) or reading.warnings, whole[:end]


@pytest.mark.parametrize("name", FILE_FORMATS)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: gzip.compress(text.replace("\n", " \n\n").replace("\\ \n", "\\").rstrip().encode()),
    ],
    ids=["mark", "powershell", "spaced-gzip"],
)
def test_a_file_is_known_by_its_content_however_it_is_saved(tmp_path, name, save):
    source = write_files(tmp_path, WRITERS[name](RING))
    (tmp_path / "saved").write_bytes(save(source.read_text()))
    assert edges(read_packages(str(tmp_path / "saved"))) == edges(read_packages(str(source)))


def test_standard_input_takes_no_project_from_the_current_folder(tmp_path, monkeypatch):
    lock = write_files(tmp_path, WRITERS["poetry"](RING))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(lock.read_bytes())))
    graph = read_packages("-").graph
    assert graph.names == ["left", "middle", "right"]
    assert {link.path for link in graph.links} == {None}


SPHINX = "sphinx sphinxcontrib-applehelp sphinxcontrib-devhelp"
VENV = [
    "fixtures testtools",
    "poetry poetry-plugin-export",
    f"{SPHINX} sphinxcontrib-htmlhelp sphinxcontrib-qthelp sphinxcontrib-serializinghtml",
]


@pytest.mark.parametrize(
    ("name", "packages", "requirements", "expected"),
    [
        ("pip_inspect.json", 66, 79, VENV),
        ("pipdeptree.json", 66, 79, VENV),
        ("requirements_line_style.txt", 69, 88, VENV),
        ("pylock.pdm.toml", 33, 31, ["fixtures testtools", SPHINX]),
    ],
)
def test_files_that_the_real_tools_wrote(name, packages, requirements, expected):
    reading = read_packages(str(CASES / name))
    assert (len(reading.graph.names), len(reading.graph.links), tangles(reading)) == (packages, requirements, expected)


@pytest.mark.parametrize(
    ("content", "command"),
    [
        (json.dumps({"_meta": {}, "default": {"a": {"version": "==1"}}}), "pipenv graph --json"),
        ('[packages]\na = "*"', "pipenv graph --json"),
        (json.dumps([{"name": "a", "version": "1"}]), "pip inspect"),
        ("a==1\nb>=2  # via_ferrata\n", "uv pip compile"),
        ("# uv pip compile in.txt --no-deps\na==1\n    # via -r in.txt\n", "uv pip compile"),
        ('lock-version = "1.0"\ncreated-by = "uv"\n[[packages]]\nname = "a"', "uv lock"),
        ('lock-version = "1.0"\ncreated-by = "pip"\n[[packages]]\nname = "a"\ndependencies = []', "pip inspect"),
        (project("a", "b"), "uv lock"),
    ],
)
def test_a_source_without_edges_is_refused_with_the_command_to_run(tmp_path, content, command):
    message = str(refusal(tmp_path, {"source": content}))
    assert "does not say which package needs which" in message
    assert f"`{command}" in message


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (" \n", None, "it is empty"),
        ("[]", 1, "holds no package"),
        ('{"a": ["b"]}', 1, "this is not a lock file"),
        ('[{"package": 1, "dependencies": []}]', 1, "should be a table"),
        ("digraph { a -> b }", 1, "not a valid requirement"),
        ('version = 3\n[[package]]\nname = "serde"\nchecksum = "0"', None, "this is not a lock file"),
        ('version = 1\n[[package]]\nname = "a"\ndependencies = "b"', 4, "`package[0].dependencies` should be a list"),
        ("version = 1\n\n[[package]]\nversion = '1'", 3, "`package[0].name` is missing"),
        ('version = 1\n[[package]]\nname = "\\u001b[32ma"', 3, "is not a valid name"),
        ('version = 1\n[[package]]\nname = "a', 3, "not valid TOML"),
        ('Collecting a\n{"version": "1",\n"pip_version": "26"}', None, "--quiet"),
    ],
)
def test_a_file_of_the_wrong_shape_is_refused_with_its_line(tmp_path, content, line, cause):
    error = refusal(tmp_path, {"source": content})
    assert cause in error.cause
    assert (error.path, error.line) == (str(tmp_path / "source"), line)


@pytest.mark.parametrize(
    ("name", "old", "minor", "major"),
    [
        ("uv", "version = 1\nrevision = 3", "version = 1\nrevision = 99", "version = 2"),
        ("poetry", '"2.1"', '"2.9"', '"3.0"'),
        ("pdm", '"4.5.1"', '"4.10"', '"5.0"'),
        ("pylock", '"1.0"', '"1.1"', '"2.0"'),
        ("pip", '"1"', '"1.1"', '"2"'),
    ],
)
def test_a_newer_version_gets_a_warning_or_a_refusal(tmp_path, name, old, minor, major):
    source = write_files(tmp_path, WRITERS[name](RING))
    whole = source.read_text()
    source.write_text(whole.replace(old, minor, 1))
    reading = read_packages(str(source))
    assert tangles(reading) == ["left middle right"]
    assert "is newer" in reading.warnings[0]
    source.write_text(whole.replace(old, major, 1))
    with pytest.raises(InputError, match="is newer"):
        read_packages(str(source))


@pytest.mark.parametrize("forced", sorted(WRITERS))
def test_a_forced_format_reads_its_own_kind_and_refuses_the_others(tmp_path, forced):
    for name, writer in WRITERS.items():
        source = str(write_files(tmp_path / name, writer(RING)))
        if name == forced:
            assert tangles(read_packages(source, input_format=forced)) == ["left middle right"]
        else:
            with pytest.raises(InputError):
                read_packages(source, input_format=forced)


@pytest.mark.parametrize("options", [{"extras": "some"}, {"input_format": "npm"}])
def test_unknown_choices_are_usage_errors(options):
    with pytest.raises(UsageError, match="choose from"):
        read_packages("uv.lock", **options)


def test_source_files_are_all_that_is_read(tmp_path):
    lock = write_files(tmp_path, WRITERS["poetry"](RING))
    write(tmp_path, {"README.md": ""})
    assert source_files(str(tmp_path)) == [lock, tmp_path / "pyproject.toml"]
