"""Find the fewest things to remove so that a dependency graph has no cycle."""

from typing import TYPE_CHECKING

from dfvs_break.errors import BackendError, DfvsError, InputError, KeptCycleError, UsageError

if TYPE_CHECKING:
    from dfvs_break.api.graphs import import_graph, package_graph, wait_graph
    from dfvs_break.api.solving import Result, solve

__version__ = "0.1.0"
__all__ = [
    "BackendError",
    "DfvsError",
    "InputError",
    "KeptCycleError",
    "Result",
    "UsageError",
    "import_graph",
    "package_graph",
    "solve",
    "wait_graph",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Load the engine or networkx on first use, so that a plugin that is switched off costs nothing."""
        if name in ("Result", "solve"):
            from dfvs_break.api import solving as module
        elif name in __all__:
            from dfvs_break.api import graphs as module
        else:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(module, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
