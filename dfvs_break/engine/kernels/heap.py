# cython: infer_types=True
"""A priority queue of vertices, which also serves for sorting without the GIL."""

from __future__ import annotations

from array import array

import cython


@cython.final
@cython.cclass
class Heap:
    """A binary heap of at most `capacity` items, with the least key at `item[0]` and `key[0]`."""

    def __init__(self, capacity: int) -> None:
        self.size = 0
        self.item = array("i", [0]) * (capacity + 1)
        self.key = array("d", [0]) * (capacity + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def push(self, item: cython.int, key: cython.double) -> cython.void:
        hole = self.size
        self.size += 1
        while hole and self.key[(hole - 1) >> 1] > key:
            parent = (hole - 1) >> 1
            self.item[hole] = self.item[parent]
            self.key[hole] = self.key[parent]
            hole = parent
        self.item[hole] = item
        self.key[hole] = key

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def pop(self) -> cython.int:
        top = self.item[0]
        self.size -= 1
        key = self.key[self.size]
        hole: cython.int = 0
        while 2 * hole + 1 < self.size:
            child: cython.int = 2 * hole + 1
            child += self.key[child + 1] < self.key[child]
            if self.key[child] >= key:
                break
            self.item[hole] = self.item[child]
            self.key[hole] = self.key[child]
            hole = child
        self.item[hole] = self.item[self.size]
        self.key[hole] = key
        return top
