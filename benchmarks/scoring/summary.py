"""Sums results up. The score is the geometric mean of 100 x reference / cost."""

from __future__ import annotations

from collections import defaultdict
from statistics import geometric_mean

from scoring.runs import Entrant, Result


def summarise(results: list[Result], entrants: list[Entrant]) -> str:
    targets = _targets(results)
    by_entrant = {
        entrant.name: [result for result in results if result.entrant == entrant.name] for entrant in entrants
    }
    graphs = len({result.instance for result in results})
    parts = [f"{graphs} graphs, {len(targets)} of them scored", _table(by_entrant, targets)]
    for peer in (entrant for entrant in entrants if entrant.kind != "ours"):
        answered = {result.instance for result in by_entrant[peer.name] if result.cost is not None}
        if 0 < len(answered) < graphs:
            shared = {name: [run for run in runs if run.instance in answered] for name, runs in by_entrant.items()}
            parts += [f"\nOn the {len(answered)} graphs that {peer.name} answered", _table(shared, targets)]
    parts += [f"FAULT {result.entrant} on {result.instance}: {result.fault}" for result in results if result.fault]
    return "\n".join(parts)


def _targets(results: list[Result]) -> dict[str, int]:
    """What each graph is scored against: its reference, or without one the best answer of this run."""
    values = defaultdict(list)
    for result in results:
        value = result.cost if result.reference is None else result.reference
        if value is not None and result.reference_kind != "upper-bound":
            values[result.instance].append(value)
    return {instance: min(found) for instance, found in values.items()}


def _table(by_entrant: dict[str, list[Result]], targets: dict[str, int]) -> str:
    rows = [("", "answered", "score", "at reference", "proved", "worst gap", "overrun", "cores")]
    rows += [(name, *_cells(results, targets)) for name, results in by_entrant.items()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _cells(results: list[Result], targets: dict[str, int]) -> tuple[str, ...]:
    answered = [result for result in results if result.cost is not None]
    scored = [(run.cost or 0, targets[run.instance], run.instance) for run in answered if run.instance in targets]
    score = worst_gap = "-"
    if scored:
        score = f"{geometric_mean(100 * max(target, 1) / max(cost, 1) for cost, target, _ in scored):.3f}"
        cost, target, instance = max(scored, key=lambda entry: entry[0] / max(entry[1], 1))
        worst_gap = (
            f"{(cost - target) / max(target, 1):.2%} ({instance}: {cost} for {target})" if cost > target else "0"
        )
    overrun = max((result.seconds - result.limit for result in results), default=0)
    return (
        f"{len(answered)}/{len(results)}",
        score,
        str(sum(cost <= target for cost, target, _ in scored)),
        str(sum(result.proved for result in results)),
        worst_gap,
        f"{max(overrun, 0):.2f} s",
        f"{sum(run.cpu_seconds for run in results) / sum(run.seconds for run in results):.2f}",
    )
