from dfvs_break.analysis import SOLVE
from dfvs_break.reports.render import render
from tests.reports import samples


def test_one_vertex_a_line():
    assert render(samples.arcs(["12", "21", "14", "41", "33"]), "pace") == "1\n3\n"


def test_no_cycle_prints_nothing():
    assert render(samples.arcs(["12"]), "pace") == ""


def test_cut_arcs():
    assert render(samples.arcs(["12", "12", "21", "33"], "edges"), "pace") == "2 1\n3 3\n"


def test_a_line_break_in_a_name_adds_no_line():
    assert len(render(samples.hostile(SOLVE), "pace").splitlines()) == len(samples.HOSTILE)
