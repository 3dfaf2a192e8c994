"""Graphs for the solvers, and the back ends that are installed."""

from random import Random

import pytest

from dfvs_break.engine.milp.backends import HOW_TO_GET, available_backends
from tests.engine.oracle import Case
from tests.support import require

each_backend = pytest.mark.parametrize("backend", ["highs", "cbc", "gurobi"])


def need(backend):
    require(backend in available_backends(), f"the back end {backend} is missing: {HOW_TO_GET[backend]}")


def random_digraph(vertices, arcs, seed=0):
    draw = Random(seed)
    return Case(vertices, [tuple(draw.sample(range(vertices), 2)) for _ in range(arcs)], [1] * vertices)


def hard_case():
    """No solver proves it in minutes, yet its models are within Gurobi's free licence."""
    return random_digraph(200, 1600)
