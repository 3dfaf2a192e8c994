"""How each step of the search is chosen: which vertices go back, how many, and how long the repair may take."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random
from typing import Literal

from dfvs_break.engine.lns.degrees import draw_degree
from dfvs_break.engine.lns.repair import Repair
from dfvs_break.engine.milp.tables import Shape

Kind = Literal["tournament", "near", "placed"]

PUBLISHED_SLICE = 90
PUBLISHED_RUN = 550
"""The published seconds for one repair and for a run. A shorter run keeps their ratio."""

SHARES = {"placed": 0.3, "near": 1.0, "tournament": 0.3}
ARCS_PER_EFFORT = 100
"""Setting a step up on so many arcs takes as long as one row takes the solver."""
AIMED_EFFORT = 500
PATIENCE = 50
"""After so many repairs that improved nothing, the aim has doubled."""
SLICE_PER_MEAN = 8
REWARD = 3
"""A kind of step that alone saves anything gets so many shares more."""
SLOW_RATE = 0.1 / AIMED_EFFORT
SOLVED_WHOLE = 300
"""With no more arcs, the first repair takes in the whole graph, and usually proves its answer."""
MOST_PLACED = 20_000
LARGEST_ENLARGED = 1_000_000
"""With more vertices and arcs left than this, it takes seconds to set up any step but a placed one."""


@dataclass(frozen=True)
class Step:
    kind: Kind
    k: int
    seconds: float


@dataclass(frozen=True)
class Published:
    destruction: str | int
    formulation: str
    shape: Shape
    random: Random
    time_limit: float

    def plan(self, removed: int) -> Step:
        k = draw_degree(self.destruction, self.formulation, self.shape, removed, self.random)
        return Step("tournament", min(k, removed), PUBLISHED_SLICE * min(self.time_limit / PUBLISHED_RUN, 1))

    def learn(self, step: Step, repair: Repair, seconds: float, saving: int) -> None:
        """The published ways never change."""


@dataclass
class _Neighbourhood:
    k: float
    used: float = 0.0
    """The effort of its steps so far, each divided by the share that it had then."""
    # Moving means over its steps:
    seconds: float = 0.05
    effort: float = 1.0
    saving: float = 0.0


class Adaptive:
    """Three kinds of step share the effort, in favour of those that save the most for it.

    Each keeps its k where a repair takes about the effort that is aimed at. That aim is at first about the cost of
    setting a step up, and rises for as long as nothing improves.
    """

    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        self._setup = 100 + (shape.vertices + shape.arcs) / ARCS_PER_EFFORT
        first_k = shape.vertices if shape.arcs <= SOLVED_WHOLE else max(8, min(shape.vertices, shape.two_cycles) / 50)
        self._kinds: dict[Kind, _Neighbourhood] = {
            "placed": _Neighbourhood(MOST_PLACED),
            "near": _Neighbourhood(first_k),
            "tournament": _Neighbourhood(first_k),
        }
        self._failures = 0

    def plan(self, removed: int) -> Step:
        kind = min(self._kinds, key=lambda kind: self._kinds[kind].used)
        left = self._shape.vertices - removed
        if left + self._shape.arcs * (left / self._shape.vertices) ** 2 > LARGEST_ENLARGED:
            kind = "placed"
        chosen = self._kinds[kind]
        chosen.k = min(chosen.k, removed, MOST_PLACED if kind == "placed" else removed)
        return Step(kind, round(chosen.k), 0.1 + SLICE_PER_MEAN * chosen.seconds)

    def learn(self, step: Step, repair: Repair, seconds: float, saving: int) -> None:
        chosen, effort = self._kinds[step.kind], self._setup + repair.effort
        chosen.seconds += (seconds - chosen.seconds) / 8
        chosen.effort += (effort - chosen.effort) / 8
        chosen.saving += (saving - chosen.saving) / 8
        # The last term lets the shares return to their start when no kind has saved anything for long.
        all_rates = sum(kind.saving / kind.effort for kind in self._kinds.values()) + SLOW_RATE
        chosen.used += effort / (SHARES[step.kind] + REWARD * chosen.saving / chosen.effort / all_rates)
        self._failures = 0 if saving else self._failures + (step.kind != "placed")
        aim = (AIMED_EFFORT + self._setup) * (1 + self._failures / PATIENCE)
        if not repair.finished:
            factor = 0.7
        elif repair.effort > aim:
            factor = 0.9
        else:
            factor = 1.3 if repair.effort < aim / 20 else 1.05
        chosen.k = max(2, chosen.k * factor)
