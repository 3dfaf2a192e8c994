"""The report for scripts. Fields may be added; none is renamed or dropped."""

from __future__ import annotations

from dfvs_break.analysis import Analysis, Regressions, Tangle
from dfvs_break.graph import Crash, Link
from dfvs_break.reports.json_layout import dump
from dfvs_break.reports.words import plain_number, warnings_of

SCHEMA = 1


def render(analysis: Analysis) -> str:
    answer = analysis.answer
    document: dict[str, object] = {
        "schema": SCHEMA,
        "command": analysis.subject.command,
        "graph": {"nodes": len(analysis.graph.names), "edges": len(analysis.graph.tails)},
        "cut": answer.cut,
        "remove": answer.remove,
        "cuts": map(_cut, answer.cuts),
        "cost": plain_number(answer.cost),
        "lower_bound": plain_number(answer.lower_bound),
        "optimal": answer.optimal,
        "components": map(_component, answer.tangles),
        "crashes": map(_crash, analysis.crashes),
    }
    if analysis.regressions is not None:
        document["new"] = _regressions(analysis.regressions)
    document |= analysis.extra
    document["warnings"] = warnings_of(analysis)
    document["stats"] = {**answer.stats, **analysis.stats}
    return dump(document)


def _cut(link: Link) -> dict[str, object]:
    record: dict[str, object] = {
        "from": link.source,
        "to": link.targets,
        "path": link.path,
        "line": link.line,
        "advice": link.advice,
    }
    for key, value in (("text", link.text), ("kind", link.kind), ("hint", link.hint), *link.details.items()):
        if value != "":
            record.setdefault(key, value)
    if link.cost != 1:
        record["cost"] = plain_number(link.cost)
    return record


def _component(tangle: Tangle) -> dict[str, object]:
    return {
        "members": tangle.members,
        "example": tangle.example,
        "remove": tangle.remove,
        "build_order": tangle.order[::-1],
    }


def _crash(crash: Crash) -> dict[str, object]:
    return {
        "entry": crash.entry,
        "error": crash.error,
        "chain": [{"module": step.module, "path": step.path, "line": step.line} for step in crash.chain],
        "provider": crash.provider,
        "name": crash.name,
    }


def _regressions(regressions: Regressions) -> dict[str, object]:
    cuts = zip(regressions.cuts, regressions.cycles, strict=True)
    return {
        "against": regressions.against,
        "cuts": [{**_cut(link), "cycle": cycle} for link, cycle in cuts],
        "crashes": [_crash(crash) for crash in regressions.crashes],
        "stale": regressions.stale,
    }
