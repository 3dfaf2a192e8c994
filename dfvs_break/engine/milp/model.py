"""What is said to a solver and what it answers, as flat arrays that are cheap to send to another process."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Columns:
    """The variables, each from 0 to its upper limit. The sum of cost times value is minimised."""

    costs: Sequence[float]
    uppers: Sequence[float]
    binaries: int
    """So many of the first columns are whole numbers. Column v is 1 if vertex v is removed."""


@dataclass(frozen=True)
class Rows:
    """Constraints of the form: the sum of coefficient times column is at least `lower`."""

    starts: array[int] = field(default_factory=lambda: array("i", [0]))
    columns: array[int] = field(default_factory=lambda: array("i"))
    coefficients: array[float] = field(default_factory=lambda: array("d"))
    lowers: array[float] = field(default_factory=lambda: array("d"))

    def __len__(self) -> int:
        return len(self.lowers)

    def __iter__(self) -> Iterator[tuple[array[int], array[float], float]]:
        for start, end, lower in zip(self.starts, self.starts[1:], self.lowers, strict=False):
            yield self.columns[start:end], self.coefficients[start:end], lower

    def add(self, columns: Sequence[int], lower: float, coefficients: Sequence[float] | None = None) -> None:
        self.columns.extend(columns)
        self.coefficients.extend(coefficients or [1.0] * len(columns))
        self.starts.append(len(self.columns))
        self.lowers.append(lower)

    def extend(self, other: Rows) -> None:
        offset = len(self.columns)
        self.starts.extend([offset + start for start in other.starts[1:]])
        self.columns.extend(other.columns)
        self.coefficients.extend(other.coefficients)
        self.lowers.extend(other.lowers)

    def tail(self, first: int) -> Rows:
        """The rows from number `first` on."""
        if first == 0:
            return self
        offset = self.starts[first]
        starts = array("i", [start - offset for start in self.starts[first:]])
        return Rows(starts, self.columns[offset:], self.coefficients[offset:], self.lowers[first:])


@dataclass(frozen=True)
class Task:
    """How to solve a model once."""

    relaxed: bool = False
    """Solve the linear relaxation only."""
    start: Sequence[float] | None = None
    """A feasible value for every column."""
    target: float | None = None
    """The solver may stop at the first solution that costs no more than this."""
    seconds: float = math.inf
    nodes: int | None = None
    """A limit on branching, which unlike one on time repeats exactly."""
    brief: bool = False
    """Skip the heuristics and restarts that pay only in a long solve."""


@dataclass(frozen=True)
class Request:
    backend: str
    columns: Columns | None
    """None adds `rows` to the model of the request before."""
    rows: Rows
    task: Task
    deadline: float
    """On the clock of `time.monotonic`, which all processes share."""


@dataclass(frozen=True)
class Outcome:
    values: Sequence[float] | None = None
    """The best solution found."""
    bound: float = 0.0
    """No solution costs less, to within the solver's tolerances. Infinite if there is no solution."""
    finished: bool = False
    """The solver closed the gap, and was not stopped by a limit or the target."""


@dataclass(frozen=True)
class Progress:
    """What a solver knows so far. It would be lost if the solver had to be killed."""

    outcome: Outcome


@dataclass(frozen=True)
class Failure:
    cause: str
    refused: bool = False
    """The solver would not start: it is broken, or its licence does not cover the model."""
