"""Puts a failure of the replay into words."""

from collections.abc import Mapping

from dfvs_break.adapters.imports.crashes.events import Event, Trace
from dfvs_break.adapters.imports.crashes.replay import Failure
from dfvs_break.adapters.imports.project import Project
from dfvs_break.graph import Crash, Step


def explain(project: Project, traces: Mapping[str, Trace], entry: str, failure: Failure) -> Crash:
    last = failure.events[-1]
    steps = []
    for event in failure.events:
        if event is last:
            hint = f"needs {last.target}, which {_absence(project, traces, last, failure.why)}"
        else:
            hint = f"imports {event.target}"
        for (module, line), what in (*[(place, f"calls {name}()") for place, name in event.calls], (event.place, hint)):
            steps.append(Step(module, project.modules[module].path, line, what))
    return Crash(entry, failure.error, tuple(steps), last.module, last.name)


def _absence(project: Project, traces: Mapping[str, Trace], event: Event, why: str) -> str:
    if why == "loading":
        return f"is not an attribute of {event.module} until it has finished loading"
    if why == "unloaded":
        return f"{event.module} has not imported yet"
    trace = traces[event.module]
    place = f"{project.modules[event.module].path}:{trace.bound[event.name][1]}"
    if why == "early":
        return f"is not defined before {place}"
    if origin := trace.fragile[event.name]:
        return f"{origin} did not have yet when {place} imported * from it"
    return f"was never bound, because the cycle made the import at {place} fail"
