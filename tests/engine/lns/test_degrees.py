from random import Random

import pytest

from dfvs_break.engine.lns.degrees import draw_degree
from dfvs_break.engine.milp.tables import Shape


def degrees(destruction, formulation, two_cycles=0, vertices=1000, removed=100, draws=100):
    random, shape = Random(0), Shape(vertices, 0, two_cycles)
    return {draw_degree(destruction, formulation, shape, removed, random) for _ in range(draws)}


@pytest.mark.parametrize(
    ("ends", "cec", "mtz", "cec_triple", "mtz_triple"),
    [
        ((0, 100), 50, 25, {50, 75}, {25}),
        ((101, 10_000), 200, 75_000, {200, 500, 75}, {75_000, 500, 25}),
        ((10_001, 100_000), 200, 5000, {200, 2000, 75}, {5000, 1000, 25}),
        ((100_001, 200_000), 2000, 1000, {2000, 5000, 75}, {1000, 5000, 25}),
        ((200_001, 1_000_000), 2000, 500, {2000, 1000, 75}, {500, 25}),
        ((1_000_001, 1_200_000), 3000, 1000, {3000, 2000, 75}, {1000, 500, 25}),
        ((1_200_001, 10**9), 50_000, 3000, {50_000, 2000, 75}, {3000, 1000, 25}),
    ],
)
def test_k_at_both_ends_of_each_range_of_two_cycles(ends, cec, mtz, cec_triple, mtz_triple):
    for two_cycles in ends:
        assert degrees("two-cycles", "cec", two_cycles) == {cec}
        assert degrees("two-cycles", "mtz", two_cycles) == {mtz}
        assert degrees("two-cycles-best-triple", "cec", two_cycles) == cec_triple
        assert degrees("two-cycles-best-triple", "mtz", two_cycles) == mtz_triple


def test_best_triple():
    assert degrees("best-triple", "cec") == {75, 3000, 75_000}
    assert degrees("best-triple", "mtz") == {25, 1000, 5000}


@pytest.mark.parametrize(("two_cycles", "cec", "mtz"), [(0, 20, 16), (1, 20, 16), (10_000, 1087, 457)])
def test_regression_on_two_cycles(two_cycles, cec, mtz):
    assert degrees("two-cycles-regression", "cec", two_cycles) == {cec}
    assert degrees("two-cycles-regression", "mtz", two_cycles) == {mtz}


@pytest.mark.parametrize(("vertices", "cec", "mtz"), [(3, 2, 2), (1000, 119, 77), (100_000, 12_136, 3198)])
def test_regression_on_vertices(vertices, cec, mtz):
    assert degrees("vertices-regression", "cec", vertices=vertices) == {cec}
    assert degrees("vertices-regression", "mtz", vertices=vertices) == {mtz}


@pytest.mark.parametrize(
    ("removed", "least", "most"), [(3, 5, 5), (100, 10, 35), (5000, 500, 1000), (50_000, 1000, 1000)]
)
def test_random(removed, least, most):
    drawn = degrees("random", "cec", removed=removed, draws=5000)
    assert (min(drawn), max(drawn)) == (least, most)


def test_fixed():
    assert degrees(7, "mtz") == {7}
