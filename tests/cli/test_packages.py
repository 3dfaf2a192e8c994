import json

from tests.support import ROOT, run_cli


def test_keep_and_weights_take_any_spelling_of_a_name(tmp_path):
    (tmp_path / "weights.csv").write_text("Press.Fonts,5\n")
    options = ("--keep", "PRESS", "--weights", tmp_path / "weights.csv", "--format", "json")
    report = json.loads(run_cli("packages", ROOT / "examples/packages", *options).stdout)
    assert (report["remove"], report["warnings"]) == (["press-pdf", "press-theme"], [])
