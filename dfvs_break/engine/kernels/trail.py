# cython: infer_types=True
"""What the reductions decided or put off, and how to undo it."""

from __future__ import annotations

from typing import TypeAlias

import cython

Step: TypeAlias = "tuple[int, int, list[int], list[tuple[int, int]] | None]"
"""A folded vertex, the one that is taken in its place or -1, its other partners, and the pairs of a struction."""


class Trail:
    def __init__(self, taken: bytearray, steps: list[Step]) -> None:
        self._taken = taken
        self._steps = steps

    def lift(self, removed: cython.uchar[::1]) -> None:
        """Turn an answer for what is left, in the original numbers, into one for the original graph."""
        taken: cython.uchar[::1] = self._taken
        for u in range(len(taken)):
            removed[u] |= taken[u]
        v: cython.int
        other: cython.int
        member: cython.int
        for v, other, members, pairs in reversed(self._steps):
            spared = [place for place, member in enumerate(members) if not removed[member]]
            if pairs is None:
                removed[v] = len(spared) > 0
                if other >= 0:
                    removed[other] = not spared
            else:
                spared = [place for place in spared if place < len(pairs)]
                removed[v] = len(spared) > 0
                for member in members:
                    removed[member] = 1
                for place in spared:
                    for member in pairs[place]:
                        removed[member] = 0

    def renamed(self) -> list[int]:
        """The numbers that a struction may have given to a new vertex."""
        return [member for _, _, members, pairs in self._steps if pairs is not None for member in members]
