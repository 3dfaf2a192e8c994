"""The real solvers against brute force, on graphs that no reduction has touched."""

from dataclasses import replace
from random import Random

import pytest

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.incumbent import Incumbent
from dfvs_break.engine.kernels.digraph import KEPT
from dfvs_break.engine.milp.direct import solve_directly
from dfvs_break.engine.milp.formulation import Scale
from dfvs_break.engine.milp.proof import prove
from dfvs_break.engine.options import SolverOptions
from tests.engine.milp.support import each_backend, need, random_digraph
from tests.engine.oracle import solvable_cases

each_method = pytest.mark.parametrize(
    ("method", "formulation"), [(solve_directly, "cec"), (solve_directly, "mtz"), (prove, "auto")]
)


def solved(case, method, **options):
    incumbent = Incumbent(case.digraph())
    method(incumbent, SolverOptions(**options), Budget())
    assert case.is_answer(incumbent.best)
    assert incumbent.warnings == []
    return incumbent


@each_backend
@each_method
def test_proves_the_optimum(backend, method, formulation):
    need(backend)
    for number, (case, optimum) in enumerate(solvable_cases(range(24), most=9)):
        incumbent = solved(case, method, backend=backend, formulation=formulation, warm_start=number % 2 == 0)
        assert (incumbent.cost, incumbent.bound) == (optimum, optimum), case


@each_backend
@each_method
def test_huge_costs_that_differ_by_less_than_the_tolerances(backend, method, formulation):
    need(backend)
    draw = Random(0)
    for plain, _ in solvable_cases(range(5), most=7):
        case = replace(plain, costs=[cost if cost == KEPT else 2**36 + draw.randrange(50) for cost in plain.costs])
        incumbent = solved(case, method, backend=backend, formulation=formulation)
        assert incumbent.cost == incumbent.bound == case.optimum(), case


def test_a_proof_ends_with_the_same_answer_every_time():
    case = random_digraph(40, 200)
    first, second = (solved(case, prove, backend="highs") for _ in range(2))
    assert first.proved
    assert first.best == second.best


def test_a_pure_solve_constructs_nothing():
    case = random_digraph(12, 40)
    pure, warm = (solved(case, solve_directly, backend="highs", warm_start=warm) for warm in (False, True))
    assert set(pure.saved) == {"milp"}
    assert "construction" in warm.saved


def test_the_direct_table_chooses_the_model():
    without_two_cycles = replace(random_digraph(3, 0), arcs=[(0, 1), (1, 2), (2, 0)])
    one_two_cycle = replace(random_digraph(5, 0), arcs=[(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (1, 0)])
    assert solved(without_two_cycles, solve_directly, backend="highs").stats["formulation"] == "mtz"
    assert solved(one_two_cycle, solve_directly, backend="highs").stats["formulation"] == "cec"


@pytest.mark.parametrize(
    ("costs", "bound", "whole"),
    [
        ([1, 1], 7.00001, 7),
        ([1, 1], 7.01, 8),
        ([1, 1], 6.99999, 7),
        ([1, 1], -3, 0),
        ([10, 30], 2.5, 30),
        ([1, 2**20], 4e9, 4 * 10**9 - 4),
    ],
)
def test_a_bound_is_rounded_up_only_past_the_tolerances(costs, bound, whole):
    assert Scale.of(costs).whole_bound(bound) == whole
