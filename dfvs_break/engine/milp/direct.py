"""`--method milp`: the published direct solve of a whole component."""

from __future__ import annotations

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.construct import construct
from dfvs_break.engine.incumbent import Incumbent
from dfvs_break.engine.milp.cec import CecModel
from dfvs_break.engine.milp.model import Task
from dfvs_break.engine.milp.mtz import MtzModel
from dfvs_break.engine.milp.rounds import Rounds
from dfvs_break.engine.milp.solver import open_solver
from dfvs_break.engine.milp.tables import DIRECT_FORMULATION, Shape, choose_formulation
from dfvs_break.engine.options import SolverOptions

MODELS: dict[str, type[CecModel | MtzModel]] = {"cec": CecModel, "mtz": MtzModel}


def solve_directly(incumbent: Incumbent, options: SolverOptions, budget: Budget) -> None:
    """Solve with the model that the options or the published table name, pure or from a heuristic answer."""
    graph = incumbent.graph
    name = choose_formulation(options.formulation, DIRECT_FORMULATION, Shape(graph.n, graph.m, graph.two_cycles))
    if options.formulation == "auto" and not MODELS[name].fits(graph):
        name = "cec"
    incumbent.stats["formulation"] = name
    fits = MODELS[name].fits(graph)
    if (options.warm_start or not fits) and not budget.spent:
        incumbent.offer(construct(graph, budget), "construction")
    if incumbent.proved or budget.spent:
        return
    if not fits:
        incumbent.warnings.append(
            f"a component of {graph.n} vertices and {graph.m} arcs is too large for the {name.upper()} model, "
            "and has a greedy answer; --method auto or lns would improve it"
        )
        return
    model = MODELS[name](graph)
    with open_solver(incumbent, options.backend) as solver:
        if not model.build(budget):
            return
        rounds = Rounds(incumbent, model, solver, budget, "milp")
        while not rounds.over:
            outcome = rounds.solve(Task(start=model.values_of(incumbent.best) if options.warm_start else None))
            if rounds.over or outcome.values is None or not outcome.finished:
                return
            if not model.add_violated(outcome.values):
                rounds.settle_near_ties()
                return
