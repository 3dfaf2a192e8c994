"""How the engine should work. The command line, the configuration and the API all fill in this one value."""

from __future__ import annotations

import math
from dataclasses import dataclass

from dfvs_break.errors import UsageError

METHODS = ("auto", "lns", "milp", "anneal", "greedy")
FORMULATIONS = ("auto", "cec", "mtz")
BACKENDS = ("auto", "highs", "cbc", "gurobi")
SAMPLINGS = ("uniform", "nonuniform")
DESTRUCTIONS = (
    "adaptive",
    "random",
    "two-cycles",
    "best-triple",
    "two-cycles-best-triple",
    "two-cycles-regression",
    "vertices-regression",
)


@dataclass(frozen=True)
class SolverOptions:
    time_limit: float = 10.0
    seed: int = 0
    jobs: int = 1
    iterations: int | None = None
    """Ends each component's search after this many rounds. No decision then depends on the clock."""
    method: str = "auto"
    formulation: str = "auto"
    destruction: str | int = "adaptive"
    backend: str = "auto"
    warm_start: bool = True
    """Whether `milp` starts from construction and local search."""
    sampling: str = "uniform"
    """How `anneal` draws its moves."""

    def __post_init__(self) -> None:
        limit = self.time_limit
        if isinstance(limit, bool) or not isinstance(limit, int | float) or math.isnan(limit) or limit < 0:
            raise UsageError(f"the time limit must be a number of seconds, 0 or more, not {limit!r}")
        _require_whole("seed", self.seed, None)
        _require_whole("jobs", self.jobs, 1)
        if self.iterations is not None:
            _require_whole("iterations", self.iterations, 0)
        _require_choice("method", self.method, METHODS)
        _require_choice("formulation", self.formulation, FORMULATIONS)
        _require_choice("backend", self.backend, BACKENDS)
        _require_choice("sampling", self.sampling, SAMPLINGS)
        if isinstance(self.destruction, str) and self.destruction.isdecimal():
            object.__setattr__(self, "destruction", int(self.destruction))
        if isinstance(self.destruction, str):
            _require_choice("destruction", self.destruction, DESTRUCTIONS, "a number or ")
        else:
            _require_whole("destruction", self.destruction, 1)


def _require_whole(name: str, value: object, least: int | None) -> None:
    if isinstance(value, bool) or not isinstance(value, int) or (least is not None and value < least):
        floor = "" if least is None else f", {least} or more"
        raise UsageError(f"{name} must be a whole number{floor}, not {value!r}")


def _require_choice(name: str, value: object, choices: tuple[str, ...], other: str = "") -> None:
    if value not in choices:
        raise UsageError(f"{name} must be {other}one of {', '.join(choices)}, not {value!r}")
