import math
from array import array
from random import Random

import pytest

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.construct import construct
from dfvs_break.engine.incumbent import Incumbent
from dfvs_break.engine.kernels.digraph import gather, scatter
from dfvs_break.engine.lns.kernels.destroy import Destroyer
from dfvs_break.engine.lns.kernels.placing import Placer
from dfvs_break.engine.lns.pool import CyclePool
from dfvs_break.engine.lns.repair import Repair, Repairer
from dfvs_break.engine.lns.search import search
from dfvs_break.engine.lns.strategies import Adaptive
from dfvs_break.engine.milp.solver import open_solver
from dfvs_break.engine.milp.tables import Shape
from dfvs_break.engine.options import DESTRUCTIONS, SolverOptions
from tests.engine.milp.support import each_backend, hard_case, need, random_digraph
from tests.engine.oracle import Case, case_of, solvable_cases


def searched(case, **options):
    incumbent = Incumbent(case.digraph())
    search(incumbent, SolverOptions(**{"backend": "highs", **options}), Budget())
    assert case.is_answer(incumbent.best)
    return incumbent


@pytest.mark.parametrize("formulation", ["cec", "mtz"])
@pytest.mark.parametrize("destruction", [*DESTRUCTIONS, 4])
def test_every_way_to_choose_k_reaches_the_optimum_of_small_graphs(destruction, formulation):
    for case, optimum in solvable_cases(range(16)):
        incumbent = searched(case, destruction=destruction, formulation=formulation, iterations=12)
        assert incumbent.bound <= optimum
        assert incumbent.cost == optimum or destruction == "vertices-regression", case  # its k is 2 here


@each_backend
def test_improves_on_the_construction_and_repeats_exactly(backend):
    need(backend)
    case = random_digraph(150, 700)
    first, second = (searched(case, backend=backend, iterations=25) for _ in range(2))
    assert (first.best, first.stats) == (second.best, second.stats)
    assert first.saved["lns"] > 0
    assert (first.stats["repairs"], first.stats["backend"], first.stats["formulation"]) == (25, backend, "cec")
    assert first.stats["improvements"] > 0 and first.stats["k"] >= 2


def test_a_second_call_goes_on_from_the_first():
    case = random_digraph(150, 700)
    twice = searched(case, iterations=10)
    search(twice, SolverOptions(backend="highs", iterations=10), Budget())
    once = searched(case, iterations=20)
    assert (twice.best, twice.stats) == (once.best, once.stats)


def test_the_search_table_chooses_the_model():
    case = random_digraph(30, 250)
    graph = case.digraph()
    assert 5 < Shape(graph.n, graph.m, graph.two_cycles).two_cycles_times_density < 20
    assert searched(case, destruction=2, iterations=1).stats["formulation"] == "mtz"


@pytest.mark.parametrize("seconds", [0, 0.2])
def test_a_repair_that_runs_out_of_time_yields_an_answer(seconds):
    case = hard_case()
    graph = case.digraph()
    with open_solver(Incumbent(graph), "highs") as solver:
        repairer = Repairer(solver, "cec", Random(0), CyclePool(), Budget())
        repair = repairer.repair(graph, range(graph.n), graph.removable(), seconds)
    assert not repair.finished
    assert case.is_answer(repair.removed) and repair.bound < sum(repair.removed) < graph.n


@pytest.mark.parametrize("formulation", ["cec", "mtz"])
def test_a_repair_is_optimal(formulation):
    pool = CyclePool()  # shared, so it is full of cycles that the next graph lacks
    for case, optimum in solvable_cases(range(40), most=12):
        graph = case.digraph()
        with open_solver(Incumbent(graph), "highs") as solver:
            repairer = Repairer(solver, formulation, Random(0), pool, Budget())
            repair = repairer.repair(graph, range(graph.n), graph.removable(), math.inf)
        assert case.is_answer(repair.removed)
        assert case.cost_of(repair.removed) == repair.bound == optimum


def test_the_pool_recalls_a_cycle_only_where_it_is_one():
    pool = CyclePool()
    pool.remember([[0, 1, 2]], bytearray([1, 0, 0]), [10, 20, 30])
    triangle = Case(3, [(0, 1), (1, 2), (2, 0)], [1] * 3).digraph()
    assert pool.recall(triangle, [20, 30, 10]) == [[2, 0, 1]]
    assert pool.recall(triangle, [10, 30, 20]) == pool.recall(triangle, [10, 20, 40]) == []


@pytest.mark.parametrize("choose", [Destroyer.by_tournament, Destroyer.by_nearness])
def test_destroying_puts_k_vertices_back(choose):
    graph = hard_case().digraph()
    removed = construct(graph, Budget())
    for k in (1, 10, 1000):
        rest = choose(Destroyer(graph, 0), removed, k)
        assert sum(rest) == max(sum(removed) - k, 0)
        assert all(after <= before for after, before in zip(rest, removed, strict=True))


def test_any_answer_to_the_conflicts_is_an_answer_to_the_graph():
    draw = Random(0)
    for case, _ in solvable_cases(range(150)):
        graph = case.digraph()
        removed, placer = graph.removable(), Placer(graph, 0)
        for _ in range(5):
            conflicts, origins = placer.conflicts(removed, graph.n, 3.0)
            part, part_case = gather(removed, origins), case_of(conflicts)
            assert part_case.is_answer(part)
            part = conflicts.removable()
            for v in draw.sample(range(conflicts.n), conflicts.n):
                before, part[v] = part[v], 0
                part[v] = before and not part_case.is_answer(part)
            scatter(part, array("i", origins), removed)
            assert case.is_answer(removed), case


@pytest.mark.parametrize(
    ("effort", "finished", "grows"), [(0, True, True), (10**6, True, False), (0, False, False)], ids=str
)
def test_adaptive_k_follows_how_repairs_fare(effort, finished, grows):
    strategy, steps = Adaptive(Shape(1000, 5000, 0)), []
    for _ in range(40):
        steps.append(strategy.plan(500))
        strategy.learn(steps[-1], Repair(bytearray(), 0, effort, finished), 1.0, saving=0)
    first, *_, last = (step for step in steps if step.kind == "near")
    assert last.k > first.k if grows else last.k < first.k
    assert last.seconds > first.seconds


def test_adaptive_favours_the_kind_of_step_that_saves():
    strategy, kinds = Adaptive(Shape(1000, 5000, 0)), []
    for _ in range(100):
        step = strategy.plan(500)
        kinds.append(step.kind)
        strategy.learn(step, Repair(bytearray(), 0, 100, True), 0.01, saving=int(step.kind == "tournament"))
    assert kinds.count("tournament") > kinds.count("near") > kinds.count("placed") > 0
