"""The engine's side of a MILP solver: on time, in whole costs, and with another back end when one fails."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from time import monotonic

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.incumbent import Incumbent
from dfvs_break.engine.milp.backends import HOW_TO_GET, available_backends, require_backend
from dfvs_break.engine.milp.model import Columns, Failure, Outcome, Progress, Request, Rows, Task
from dfvs_break.engine.milp.process import Worker, borrow_worker
from dfvs_break.errors import BackendError

POLL_SECONDS = 0.02
OVERRUN_SECONDS = 0.1
"""How long a solver may go on after its deadline or a proof. Then it is killed, and the next has to start anew."""

Listener = Callable[[Outcome], None]


class NoSolverLeft(Exception):
    """Every back end that may be used has failed, and the incumbent's warnings say why."""


@dataclass
class _Record:
    """How the back ends have fared on one component."""

    candidates: list[str]
    has_worked: bool = False


class Solver:
    """Solves one model at a time, to which rows may be added between solves."""

    def __init__(self, incumbent: Incumbent, backend: str) -> None:
        self._incumbent = incumbent
        self._named = backend != "auto"
        key = f"backend {backend}"
        if key not in incumbent.memory:
            require_backend(backend)
            incumbent.memory[key] = _Record([backend] if self._named else available_backends())
        record = incumbent.memory[key]
        assert isinstance(record, _Record)
        self._record = record
        self._worker: Worker | None = None
        self._busy = False
        self._columns: Columns | None = None
        self._rows_sent = 0

    @property
    def backend(self) -> str:
        if not self._record.candidates:
            raise NoSolverLeft
        return self._record.candidates[0]

    def solve(
        self, columns: Columns, rows: Rows, task: Task, budget: Budget, listen: Listener | None = None
    ) -> Outcome:
        """Solve, or return an empty outcome when the budget ends first. `listen` hears what is found on the way.

        If `columns` is the object of the last call, `rows` must begin with the rows of that call.
        """
        while not budget.spent:
            backend = self._incumbent.stats["backend"] = self.backend
            known = columns is self._columns
            request = Request(
                backend, None if known else columns, rows.tail(self._rows_sent * known), task, budget.deadline
            )
            reply = self._ask(request, budget, listen)
            if isinstance(reply, Outcome):
                self._busy = False
                self._columns, self._rows_sent = columns, len(rows)
                self._record.has_worked = True
                return reply
            if reply is None:
                self.close()
                break
            self._busy = not reply.refused
            self.close()
            self._move_on(backend, reply)
        return Outcome()

    def forget_model(self) -> None:
        """Let the next solve start afresh, with any rows."""
        self._columns = None

    def close(self) -> None:
        if self._worker is not None:
            if self._busy:
                self._worker.close()
            else:
                self._worker.give_back()
        self._worker = self._columns = None

    def _ask(self, request: Request, budget: Budget, listen: Listener | None) -> Outcome | Failure | None:
        self._busy = True
        try:
            self._worker = self._worker or borrow_worker()
        except OSError as error:
            return Failure(f"its process did not start: {error}")
        while not self._worker.started.wait(POLL_SECONDS):
            if budget.spent or self._incumbent.proved:
                # Left to start, it serves the next call. Else many short calls would each kill one that is half up.
                self._busy = budget.stop.is_set()
                return None
        self._worker.send(request)
        while not budget.stop.is_set() and monotonic() < budget.deadline + OVERRUN_SECONDS:
            if self._incumbent.proved:
                budget = budget.at_most(0)
            reply = self._worker.receive(POLL_SECONDS)
            if isinstance(reply, Progress):
                if listen:
                    listen(reply.outcome)
            elif reply is not None:
                return reply
        return None

    def _move_on(self, backend: str, failure: Failure) -> None:
        cause = failure.cause.splitlines()[0].rstrip(".")
        if self._named and failure.refused and not self._record.has_worked:
            raise BackendError(f"the back end {backend} cannot run: {cause}; get it with: {HOW_TO_GET[backend]}")
        others = self._record.candidates = [name for name in self._record.candidates if name != backend]
        sequel = f"going on with {others[0]}" if others else "the answer is the best found without it"
        self._incumbent.warnings.append(f"the back end {backend} stopped ({cause}); {sequel}")


@contextmanager
def open_solver(incumbent: Incumbent, backend: str) -> Iterator[Solver]:
    """A solver for the block, which ends early and quietly if no back end is left."""
    solver = Solver(incumbent, backend)
    try:
        yield solver
    except NoSolverLeft:
        pass
    finally:
        solver.close()
