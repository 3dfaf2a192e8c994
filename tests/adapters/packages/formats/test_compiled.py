import pytest

from tests.adapters.packages.helpers import edges, links, project, read, refusal, tangles


def test_both_styles_of_via_point_backwards_and_skip_files(tmp_path):
    text = """
        # via the following command:
        --index-url https://example.org/simple
        A[x]==1 ; os_name == "nt" \\
            --hash=sha256:00
            # via
            #   -c constraints.txt
            #   --override (workspace)
            #   a
            #   b
            #   app (pyproject.toml)
            # from https://example.org/simple
        b==2     # via -r in.txt (line 3), c[x, y]
        c @ https://example.org/c.zip#sha256=00  # via a  # from https://example.org

        # The following packages are considered to be unsafe in a requirements file:
        # setuptools
    """
    reading = read(tmp_path, {"requirements.txt": text})
    assert (edges(reading), reading.warnings) == ({"b a", "c b", "a c"}, ())
    link = links(reading)["b a"]
    assert (link.line, link.text) == (9, 'A[x]==1 ; os_name == "nt"')
    assert links(reading)["c b"].hint == "through the extra x or y"


@pytest.mark.parametrize(
    "address", ["-e ./app", "./app", "-e {uri}", "-e git+https://example.org/x#egg=App", "./app-1.0-py3-none-any.whl"]
)
def test_a_package_given_by_its_address_is_named(tmp_path, address):
    text = f"{address.format(uri=(tmp_path / 'app').as_uri())}\n  # via b\nb==1\n  # via app (pyproject.toml:dev)\n"
    reading = read(tmp_path, {"requirements.txt": text, "app/pyproject.toml": project("app")})
    assert tangles(reading) == ["app b"]
    assert links(reading)["app b"].hint == "in the group dev"


def test_an_address_that_cannot_be_named_gets_a_warning(tmp_path):
    reading = read(tmp_path, {"requirements.txt": "-e ./gone\n  # via b\nb==1\n  # via -r in.txt\n"})
    assert "requirements.txt:1: the package at `-e ./gone` cannot be named" in reading.warnings[0]


def test_included_files_are_read_once(tmp_path):
    files = {"dev.txt": "-r sub/base.txt\na==1  # via b\n", "sub/base.txt": "-r ../dev.txt\nb==1  # via a\n"}
    reading = read(tmp_path, files)
    assert tangles(reading) == ["a b"]
    assert links(reading)["a b"].path == "sub/base.txt"


def test_packages_that_need_nothing_are_a_graph_too(tmp_path):
    reading = read(tmp_path, {"requirements.txt": "a==1  # via -r requirements.in\n"})
    assert (reading.graph.names, edges(reading)) == (["a"], set())


@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ("b==1 \\", "cut short"),
        ("b==1\n  # via\n", "nothing follows"),
        ("-r gone.txt", "is not there"),
        ("b==1  # via some other way", "not the name of a package"),
        ("<<<<<<< HEAD", "not a valid requirement"),
    ],
)
def test_damage_is_refused_with_its_line(tmp_path, ending, cause):
    error = refusal(tmp_path, {"requirements.txt": f"a==1  # via b\n{ending}"})
    assert cause in error.cause
    assert error.line == 2
