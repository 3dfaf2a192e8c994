import json

from tests.adapters.packages.helpers import edges, read, refusal, tangles


def report(*entries, platform="linux"):
    whole = {"version": "1", "install": list(entries), "environment": {"sys_platform": platform}}
    return {"report.json": json.dumps(whole)}


def entry(name, *requirements, **more):
    return {"metadata": {"name": name, "requires_dist": list(requirements)}, **more}


def test_markers_are_evaluated_for_the_environment_in_the_report(tmp_path):
    entries = entry("a", "b; sys_platform == 'win32'"), entry("b", "a")
    assert tangles(read(tmp_path, report(*entries))) == []
    assert tangles(read(tmp_path, report(*entries, platform="win32"))) == ["a b"]


def test_the_extras_that_the_user_asked_for_count(tmp_path):
    needs = "b; extra == 'x-y'"
    assert tangles(read(tmp_path, report(entry("a", needs, requested_extras=["X_Y"]), entry("b", "a")))) == ["a b"]
    unasked = read(tmp_path, report(entry("a", needs), entry("b", "a")))
    assert (tangles(unasked), unasked.warnings) == ([], ())


def test_a_report_that_skips_what_was_installed_already_says_so(tmp_path):
    assert "--ignore-installed" in read(tmp_path, report(entry("a", "b"))).warnings[0]
    assert "--ignore-installed" in refusal(tmp_path, report()).cause


def test_a_tree_is_read_only_if_it_shows_that_it_keeps_cycles(tmp_path):
    def tree(*closing):
        return {"tree.json": json.dumps([{"key": "a", "dependencies": [{"key": "b", "dependencies": list(closing)}]}])}

    assert edges(read(tmp_path, tree({"key": "a", "dependencies": [], "repeated": True}))) == {"a b", "b a"}
    assert "pipdeptree --json" in refusal(tmp_path, tree()).cause


def test_a_list_that_leaves_out_an_installed_package_gets_a_warning(tmp_path):
    needs = [{"key": "hidden", "installed_version": "1"}, {"key": "absent", "installed_version": "?"}]
    (warning,) = read(tmp_path, {"list.json": json.dumps([{"package": {"key": "a"}, "dependencies": needs}])}).warnings
    assert "leaves out hidden, so" in warning
