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

    def learn(self, step: Step, repair: Repair, seconds: float, improved: bool) -> None:
        """The published ways never change."""


@dataclass
class _Neighbourhood:
    k: float
    share: float
    effort: float = 0.0
    """What it has used so far, divided by its share."""
    seconds: float = 0.05
    """A moving mean over its repairs."""


class Adaptive:
    """Three kinds of step take turns. Each keeps its k where a repair takes about the effort that is aimed at.

    That aim is at first about the cost of setting a step up, and rises for as long as nothing improves.
    """

    def __init__(self, shape: Shape) -> None:
        self._setup = 100 + (shape.vertices + shape.arcs) / ARCS_PER_EFFORT
        first_k = max(8, min(shape.vertices, shape.two_cycles) / 50)
        self._kinds: dict[Kind, _Neighbourhood] = {
            "placed": _Neighbourhood(shape.vertices, SHARES["placed"]),
            "near": _Neighbourhood(first_k, SHARES["near"]),
            "tournament": _Neighbourhood(first_k, SHARES["tournament"]),
        }
        self._failures = 0
        self._removed = 0

    def plan(self, removed: int) -> Step:
        self._removed = removed
        kind = min(self._kinds, key=lambda kind: self._kinds[kind].effort)
        chosen = self._kinds[kind]
        return Step(kind, min(round(chosen.k), removed), 0.1 + SLICE_PER_MEAN * chosen.seconds)

    def learn(self, step: Step, repair: Repair, seconds: float, improved: bool) -> None:
        chosen = self._kinds[step.kind]
        chosen.effort += (self._setup + repair.effort) / chosen.share
        chosen.seconds += (seconds - chosen.seconds) / 8
        self._failures = 0 if improved else self._failures + (step.kind != "placed")
        aim = (AIMED_EFFORT + self._setup) * (1 + self._failures / PATIENCE)
        if not repair.finished:
            factor = 0.7
        elif repair.effort > aim:
            factor = 0.9
        else:
            factor = 1.3 if repair.effort < aim / 20 else 1.05
        chosen.k = max(2, min(chosen.k, self._removed) * factor)
