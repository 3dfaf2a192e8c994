"""Puts a failure of the replay into words."""

from collections.abc import Mapping
from functools import cache

from dfvs_break.adapters.imports.crashes.events import Event, Trace
from dfvs_break.adapters.imports.crashes.replay import Failure
from dfvs_break.adapters.imports.project import Project
from dfvs_break.graph import Crash, Step


def explain(project: Project, traces: Mapping[str, Trace], failures: Mapping[str, Failure]) -> list[Crash]:
    """One crash for each entry module, by name."""

    def steps(event: Event, why: str | None) -> list[Step]:
        hint = (
            f"needs {event.target}, which {_absence(project, traces, event, why)}" if why else f"imports {event.target}"
        )
        places = [*[(place, f"calls {name}()") for place, name in event.calls], (event.place, hint)]
        return [Step(module, project.modules[module].path, line, what) for (module, line), what in places]

    # Thousands of chains may pass through one import, so they share its steps.
    passed = {id(event): event for failure in failures.values() for event in failure.events[:-1]}
    shared = {key: steps(event, None) for key, event in passed.items()}
    last_steps = cache(steps)
    crashes = []
    for entry, (error, (*imports, last), why) in sorted(failures.items()):
        chain = (*[step for event in imports for step in shared[id(event)]], *last_steps(last, why))
        crashes.append(Crash(entry, error, chain, last.module, last.name))
    return crashes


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
