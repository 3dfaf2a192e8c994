import pytest

from dfvs_break.engine.milp.tables import DIRECT_FORMULATION, SEARCH_FORMULATION, Shape, choose_formulation, look_up


@pytest.mark.parametrize(
    ("table", "boundary", "below", "above"),
    [
        (SEARCH_FORMULATION, 5, "cec", "mtz"),
        (SEARCH_FORMULATION, 20, "mtz", "cec"),
        (SEARCH_FORMULATION, 700, "cec", "mtz"),
        (SEARCH_FORMULATION, 1000, "mtz", "cec"),
        (SEARCH_FORMULATION, 3000, "cec", "mtz"),
        (SEARCH_FORMULATION, 7000, "mtz", "cec"),
        (DIRECT_FORMULATION, 0.04, "mtz", "cec"),
        (DIRECT_FORMULATION, 0.4, "cec", "mtz"),
        (DIRECT_FORMULATION, 20, "mtz", "cec"),
        (DIRECT_FORMULATION, 50, "cec", "mtz"),
        (DIRECT_FORMULATION, 150, "mtz", "cec"),
        (DIRECT_FORMULATION, 500, "cec", "mtz"),
    ],
)
def test_the_model_on_both_sides_of_each_boundary(table, boundary, below, above):
    def chosen(extra_two_cycles):
        density_of_one_in_100 = {"vertices": 100_001, "arcs": 100_001_000}
        shape = Shape(**density_of_one_in_100, two_cycles=round(100 * boundary) + extra_two_cycles)
        return choose_formulation("auto", table, shape)

    assert [chosen(-1), chosen(0), chosen(1)] == [below, below, above]


def test_the_ends_of_the_tables():
    assert [look_up(SEARCH_FORMULATION, key) for key in (0, 1e12)] == ["cec", "cec"]
    assert [look_up(DIRECT_FORMULATION, key) for key in (0, 1e12)] == ["mtz", "mtz"]


def test_a_named_model_overrules_the_table():
    assert choose_formulation("cec", DIRECT_FORMULATION, Shape(1, 0, 0)) == "cec"
