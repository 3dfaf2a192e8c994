"""The engine's strongly connected components, for graphs of names. Successors that are no keys are passed over."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Mapping
from itertools import compress
from operator import ne

from dfvs_break.engine.kernels import components as kernel
from dfvs_break.engine.kernels.digraph import Digraph


def components(successors: Mapping[str, Collection[str]], *, cyclic_only: bool = False) -> list[list[str]]:
    """Each comes after all that it reaches, in an order that depends on the names alone."""
    names = sorted(successors)
    numbers = {name: number for number, name in enumerate(names)}
    tails, heads = array("i"), array("i")
    for tail, name in enumerate(names):
        targets = sorted([numbers[target] for target in successors[name] if target in numbers])
        heads.fromlist(targets)
        tails.fromlist([tail] * len(targets))
    cyclic = {members[0]: members for members in kernel.cyclic_components(Digraph(len(names), tails, heads))}
    order = list(cyclic) if cyclic_only and len(cyclic) < 2 else _leaders_in_order(len(names), tails, heads, cyclic)
    return [[names[v] for v in cyclic.get(first, (first,))] for first in order if first in cyclic or not cyclic_only]


def cyclic_components(successors: Mapping[str, Collection[str]]) -> list[list[str]]:
    return components(successors, cyclic_only=True)


def _leaders_in_order(size: int, tails: array[int], heads: array[int], cyclic: Mapping[int, array[int]]) -> list[int]:
    """Merge each component into its first member, which leaves no cycle, and sort against the arcs."""
    leader = list(range(size))
    for first, members in cyclic.items():
        for member in members:
            leader[member] = first
    tails, heads = (array("i", [leader[v] for v in ends]) for ends in (tails, heads))
    between = list(map(ne, tails, heads))
    merged = Digraph(size, array("i", compress(heads, between)), array("i", compress(tails, between)))
    return [v for v in kernel.topological_order(merged, bytearray(size)) or () if leader[v] == v]
