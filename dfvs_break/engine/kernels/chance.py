# cython: infer_types=True
"""Seeded random numbers that are the same compiled and uncompiled."""

from __future__ import annotations

from random import Random

import cython


@cython.final
@cython.cclass
class Chance:
    """Marsaglia's multiply-with-carry generator. It stays below 2**63, so it needs no integers that wrap."""

    def __init__(self, seed: int) -> None:
        self.state = Random(seed).getrandbits(60) + 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def bits(self) -> cython.longlong:
        """32 random bits."""
        carry = self.state >> 32
        low = self.state - (carry << 32)
        self.state = 2083801278 * low + carry
        return low

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def below(self, limit: cython.int) -> cython.int:
        return (self.bits() * limit) >> 32
