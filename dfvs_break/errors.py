"""The errors that a user can cause. Each carries one message, fit to print as it is."""

from collections.abc import Hashable, Sequence


class DfvsError(Exception):
    """The base of every error that dfvs-break raises on purpose."""


class UsageError(DfvsError, ValueError):
    """An option or argument is not valid."""


class InputError(DfvsError):
    """A source could not be read or understood."""

    def __init__(self, cause: str, path: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, path, line)
        self.cause = cause
        self.path = path
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.path, self.line) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


class KeptCycleError(DfvsError):
    """Nothing on `cycle` may be removed, so there is no answer."""

    def __init__(self, cycle: Sequence[Hashable]) -> None:
        super().__init__(tuple(cycle))
        self.cycle = tuple(cycle)

    def __str__(self) -> str:
        steps = [str(node) for node in (*self.cycle, self.cycle[0])]
        if len(steps) > 21:
            steps[10:-10] = [f"({len(steps) - 20} more)"]
        return f"this cycle cannot be broken, because all of it must be kept: {' -> '.join(steps)}"


class BackendError(DfvsError):
    """A MILP back end is missing or failed."""
