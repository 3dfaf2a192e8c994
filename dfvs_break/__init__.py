"""Find the fewest things to remove so that a dependency graph has no cycle."""

__version__ = "0.1.0"
