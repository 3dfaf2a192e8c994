import pytest

from dfvs_break.cutting.answer import find_answer
from tests.adapters.packages.helpers import edges, environment, links, read, tangles

CHAIN = {
    "app": ["A[all]"],
    "a": ["a[x]; extra == 'all'", "b[y]; extra == 'x'", "d; extra == 'docs'"],
    "b": ["c; extra == 'y'"],
    "c": ["a"],
    "d": [],
}


@pytest.mark.parametrize(
    ("extras", "expected"),
    [
        ("none", {"app a", "c a"}),
        ("active", {"app a", "c a", "a b", "b c"}),
        ("all", {"app a", "c a", "a b", "b c", "a d"}),
    ],
)
def test_extras_are_followed_to_a_fixed_point(tmp_path, extras, expected):
    assert edges(read(tmp_path, environment(CHAIN), extras)) == expected


def test_an_extra_asked_for_by_an_inactive_requirement_stays_off(tmp_path):
    packages = {"a": ["b[y]; extra == 'x'", "b"], "b": ["a; extra == 'y'"]}
    assert edges(read(tmp_path, environment(packages))) == {"a b"}


def test_only_a_plain_requirement_on_oneself_is_a_loop(tmp_path):
    packages = {"a": ["a>=1"], "b": ["b[x]"], "c": ["c; extra == 'x'"]}
    assert edges(read(tmp_path, environment(packages), "all")) == {"a a"}


def test_both_ends_are_normalised(tmp_path):
    packages = {"Typing_Extensions": ["DJANGO"], "Django": ["typing.extensions"]}
    assert tangles(read(tmp_path, environment(packages))) == ["django typing-extensions"]


def test_a_link_says_how_it_is_written_and_what_brings_it_in(tmp_path):
    packages = {
        "a": ["B (>=1) ; python_version >= '3' and extra == 'x'", "c; extra == 'x'", "c; extra == 'y'"],
        "b": ["a; python_version >= '3'", "c; extra == 'x'", "c<2"],
        "c": [],
    }
    found = links(read(tmp_path, environment(packages), "all"))
    folder = "lib/python3.11/site-packages"
    link = found["a b"]
    assert (link.path, link.line, link.text) == (f"{folder}/a-1.dist-info/METADATA", 3, packages["a"][0])
    assert link.hint == "through the extra x, where python_version >= '3'"
    assert found["a c"].hint == "through the extra x; through the extra y; also at line 5"
    assert found["b a"].hint == "where python_version >= '3'"
    assert (found["b c"].text, found["b c"].kind) == ("c<2", "required")


@pytest.mark.parametrize("cut", ["nodes", "edges"])
@pytest.mark.parametrize("optional", "abc")
def test_the_optional_requirement_is_the_one_to_cut(tmp_path, optional, cut):
    packages = {"a": ["b"], "b": ["c"], "c": ["a"], "d": []}
    packages[optional][0] += "; extra == 'x'"
    for name in "abc".replace(optional, ""):
        packages[name].append("d; extra == 'x'")
    answer = find_answer(read(tmp_path, environment(packages), "all").graph, cut)
    assert [link.source for link in answer.cuts] == [optional]
    assert answer.remove == ((optional,) if cut == "nodes" else ())


def test_an_extra_that_may_have_been_asked_for_gets_a_warning(tmp_path):
    files = environment({"a": ["b; extra == 'x'"], "b": ["a"]})
    (warning,) = read(tmp_path, files).warnings
    assert "a[x] would close a cycle" in warning
    assert not read(
        tmp_path / "partly", environment({"a": ["b; extra == 'x'", "c; extra == 'x'"], "b": ["a"]})
    ).warnings
    record = "lib/python3.11/site-packages/b-1.dist-info"
    assert not read(tmp_path, {**files, f"{record}/REQUESTED": "", f"{record}/INSTALLER": "pip\n"}).warnings
