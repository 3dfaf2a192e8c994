import math
import os
import signal
import subprocess
import sys
import threading
from array import array

import pytest

from dfvs_break.engine.branching import Branching
from dfvs_break.engine.budget import Budget
from dfvs_break.engine.control import Control
from dfvs_break.engine.incumbent import Incumbent
from dfvs_break.engine.kernels.components import is_acyclic
from dfvs_break.engine.kernels.digraph import Digraph, members_of
from dfvs_break.engine.milp.proof import prove
from dfvs_break.engine.options import METHODS, SolverOptions
from dfvs_break.engine.solver import solve_graph
from dfvs_break.errors import KeptCycleError, UsageError
from tests.engine.oracle import large_case, random_case, solvable_cases


def solve(case, control=None, **options):
    return solve_graph(case.digraph(), SolverOptions(**options), control or Control())


def test_auto_proves_the_optimum_of_brute_force():
    for case, optimum in solvable_cases(range(1000), most=12):
        solution = solve(case)
        assert case.is_answer(solution.removed)
        assert (case.cost_of(solution.removed), solution.cost, solution.bound) == (optimum,) * 3


@pytest.mark.parametrize("method", METHODS)
def test_every_method_is_valid_and_sound_and_leaves_nothing_redundant(method):
    for case, optimum in solvable_cases(range(2000, 2120), most=12):
        solution = solve(case, method=method, iterations=2, backend="highs")
        assert case.is_answer(solution.removed)
        assert case.is_minimal(solution.removed)
        assert solution.bound <= optimum <= solution.cost == case.cost_of(solution.removed)


@pytest.mark.parametrize("shape", [{}, {"mutual": 2.5, "one_way": 0}, {"mutual": 2, "one_way": 1}, {"dearest": 9}])
def test_beyond_brute_force_the_engine_agrees_with_a_milp_on_the_unreduced_graph(shape):
    for seed in range(6):
        case = large_case(seed, n=45, **shape)
        peer, branched = Incumbent(case.digraph()), Incumbent(case.digraph())
        prove(peer, SolverOptions(backend="highs"), Budget())
        Branching(branched).run(10**9, Budget())
        solution = solve(case, time_limit=math.inf)
        assert peer.proved
        assert (solution.cost, solution.bound, branched.cost, branched.bound) == (peer.cost,) * 4


def test_a_cycle_of_kept_vertices_is_named():
    cases = [case for case in map(random_case, range(300)) if case.optimum() is None]
    assert len(cases) > 10
    for case in cases:
        with pytest.raises(KeptCycleError) as caught:
            solve(case)
        cycle = caught.value.cycle
        assert all((u, v) in case.arcs for u, v in zip(cycle, cycle[1:] + cycle[:1], strict=True))
        assert all(case.digraph().is_kept(v) for v in cycle)


def test_a_ring_of_a_million_vertices():
    n = 1_000_000
    graph = Digraph(n, array("i", range(n)), array("i", range(1, n)) + array("i", [0]))
    solution = solve_graph(graph, SolverOptions(time_limit=math.inf), Control())
    assert (solution.cost, solution.bound) == (1, 1)


@pytest.mark.parametrize("method", METHODS)
def test_no_time_at_all_still_gives_an_answer(method):
    case = large_case(1, n=120)
    solution = solve(case, method=method, time_limit=0)
    assert case.is_answer(solution.removed)
    assert case.is_minimal(solution.removed)
    assert solution.bound < solution.cost


@pytest.mark.parametrize("method", ["auto", "anneal"])
def test_iterations_repeat_exactly_and_the_seed_matters(method):
    case = large_case(2, n=400)
    runs = [solve(case, method=method, iterations=3, seed=seed, time_limit=math.inf).removed for seed in (5, 5, 6)]
    assert runs[0] == runs[1] != runs[2]


@pytest.mark.parametrize(
    "options", [{}, {"method": "anneal"}, {"method": "anneal", "sampling": "nonuniform"}], ids=["auto", "sa", "sa-nns"]
)
def test_annealing_beats_construction(options):
    case = large_case(3, n=300, one_way=5)
    solution = solve(case, iterations=50, time_limit=math.inf, **options)
    assert solution.cost < solve(case, method="greedy").cost - 10
    assert sum(solution.stats["cost_saved_by"].values()) > solution.stats["cost_saved_by"]["construction"]


@pytest.mark.parametrize("jobs", [1, 3])
def test_stop_ends_an_endless_run_with_the_best_answer_that_was_reported(jobs):
    case = large_case(4, n=600)
    stop, seen = threading.Event(), []

    def listen(cost, bound):
        seen.append((cost, bound))
        if len(seen) == 3:
            threading.Timer(1, stop.set).start()

    solution = solve(case, Control(stop, listen), time_limit=math.inf, jobs=jobs)
    assert case.is_answer(solution.removed)
    assert solution.cost <= seen[-1][0] < seen[0][0]
    assert solution.bound == seen[-1][1]


def test_two_jobs_prove_what_the_opening_cannot():
    solution = solve(large_case(0, n=110, mutual=0, one_way=3.5), jobs=2, time_limit=math.inf, backend="highs")
    assert solution.cost == solution.bound
    assert solution.stats["bound_raised_by"]["proof"] > 0


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_raises_in_the_api(jobs):
    script = f"""
import math, random, signal, dfvs_break
signal.signal(signal.SIGINT, signal.default_int_handler)
rng, solve = random.Random(0), dfvs_break.solve
try:
    print("solving", flush=True)
    solve([(rng.randrange(900), rng.randrange(900)) for _ in range(5000)], time_limit=math.inf, jobs={jobs})
except KeyboardInterrupt:
    print("interrupted")
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "solving\n"
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(1.5)
            os.kill(child.pid, signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "interrupted\n"
        finally:
            child.kill()


def test_what_cheap_bounds_close_starts_no_solver():
    solution = solve(large_case(0, n=40, mutual=0, one_way=4))
    assert solution.stats["reduced"]["vertices"] > 0
    assert (solution.cost, solution.stats["backend"]) == (solution.bound, None)


def test_an_answer_that_leaves_a_cycle_is_refused():
    incumbent = Incumbent(large_case(0).digraph())
    with pytest.raises(AssertionError, match="not valid"):
        incumbent.offer(bytearray(60), "a faulty search")
    with pytest.raises(AssertionError, match="exceeds"):
        incumbent.raise_bound(61, "a faulty proof")


@pytest.mark.parametrize(
    "options",
    [{"time_limit": -1}, {"time_limit": math.nan}, {"jobs": 0}, {"seed": 1.5}, {"method": "x"}, {"destruction": "0"}],
)
def test_bad_options(options):
    with pytest.raises(UsageError, match=next(iter(options)).replace("_", " ")):
        SolverOptions(**options)


@pytest.mark.parametrize("shape", [{"mutual": 2.6, "one_way": 0}, {"mutual": 1.7, "one_way": 1}, {"dearest": 3}])
def test_a_poor_answer_lifted_through_folds_holds_nothing_redundant(shape):
    for seed in range(150):
        graph = large_case(seed, n=150, **shape).digraph()
        removed = solve_graph(graph, SolverOptions(method="greedy"), Control()).removed
        for v in members_of(removed):
            assert not is_acyclic(graph, removed[:v] + b"\0" + removed[v + 1 :])
