"""What to read, and which imports count."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path


@dataclass(frozen=True)
class ImportOptions:
    paths: tuple[Path, ...] = ()
    """Source roots, packages or projects. Empty means `src`, else `.`, under `root`."""
    root: Path = Path()
    """Reported paths are relative to this folder, which also holds the cache."""
    include: frozenset[str] = frozenset()
    """The kinds of import to count beside the eager ones: "deferred", "typing"."""
    parents: bool = True
    """Whether `import a.b.c` also leads to `a` and `a.b`."""
    cut_reexports: bool = False
    depth: int | None = None
    """Merge each module into its ancestor whose name has this many parts."""
    exclude: tuple[str, ...] = ()
    extractor: str = "builtin"
    cache: bool = True

    @cached_property
    def kinds(self) -> frozenset[str]:
        """The kinds of import that are in the graph."""
        return self.include | {"eager"}
