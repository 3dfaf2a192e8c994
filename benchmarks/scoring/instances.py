"""Reads graphs and reference values, and checks answers."""

from __future__ import annotations

import csv
import gzip
import random
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Reference:
    value: int
    kind: str
    """`optimal`, `best-known`, or `upper-bound`, which limits bounds but is too loose to score against."""


@dataclass(frozen=True)
class Instance:
    name: str
    text: bytes
    """The graph in PACE format."""
    successors: list[list[int]]
    costs: list[int] | None
    reference: Reference | None

    def cost_of(self, answer: list[str]) -> int:
        """The cost of removing these vertices, numbered from 1. ValueError says why they are no answer."""
        count = len(self.successors)
        removed = {int(name) - 1 for name in answer}
        if len(removed) < len(answer) or not all(0 <= vertex < count for vertex in removed):
            raise ValueError("a vertex is repeated or unknown")
        left = [vertex for vertex in range(count) if vertex not in removed]
        waiting = [0] * count
        for vertex in left:
            for successor in self.successors[vertex]:
                waiting[successor] += 1
        ordered = [vertex for vertex in left if not waiting[vertex]]
        for vertex in ordered:
            for successor in self.successors[vertex]:
                waiting[successor] -= 1
                if not waiting[successor] and successor not in removed:
                    ordered.append(successor)
        if len(ordered) < len(left):
            raise ValueError("a cycle is left")
        return sum(self.costs[vertex] for vertex in removed) if self.costs else len(removed)


def name_of(path: Path) -> str:
    return path.name.split(".")[0]


def read_references(path: Path) -> dict[str, Reference]:
    with path.open(newline="") as file:
        rows = csv.DictReader(file)
        return {row["instance"]: Reference(int(row["value"]), row.get("kind") or "best-known") for row in rows}


def read_instance(path: Path, references: dict[str, Reference], max_cost: int | None, seed: int) -> Instance:
    text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    header, *lines = (line for line in text.splitlines() if not line.startswith(b"%"))
    count = int(header.split()[0])
    successors = [[int(word) - 1 for word in line.split()] for line in lines[:count]]
    successors += [[] for _ in range(count - len(successors))]
    name = name_of(path)
    if max_cost is None:
        return Instance(name, text, successors, None, references.get(name))
    draw = random.Random(f"{seed} {name}")
    return Instance(name, text, successors, [draw.randint(1, max_cost) for _ in range(count)], None)
