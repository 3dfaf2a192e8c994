"""Resolves each import statement to the modules of the project that it loads."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from dfvs_break.adapters.imports.names import Names
from dfvs_break.adapters.imports.project import Module, lineage, parent
from dfvs_break.adapters.imports.syntax import Import


class Dependency(NamedTuple):
    module: Module
    statement: Import
    named: tuple[str, ...]
    """The modules that it asks for, in order, perhaps `module` itself."""
    implicit: tuple[str, ...]
    """The packages that it loads on the way. Those above `module` are already loading, and are left out."""


def resolve_dependencies(names: Names) -> list[Dependency]:
    """For each statement that leads into the project."""
    project = names.project
    submodule = cache(names.submodule)
    on_the_way = cache(lambda target: [name for name in lineage(target) if name in project.modules])
    tops = {name.partition(".")[0] for name in project.known}
    packages = set(map(parent, project.known))

    @cache
    def split(package: str, asked: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        named = tuple(dict.fromkeys(name for name in asked if name in project.known))
        passed = {name for target in asked for name in on_the_way(target)}
        return named, tuple(sorted(passed.difference(named, on_the_way(package))))

    dependencies = []
    for module in project.modules.values():
        package = module.name if module.is_package else parent(module.name)
        for statement in module.imports or ():
            if statement.origin is None or statement.call:
                asked = [module.absolute(name, statement.origin) for name, _ in statement.names]
            elif (origin := module.absolute(statement.origin)).partition(".")[0] not in tops:
                continue
            elif statement.names[0][0] == "*":
                asked = [origin, *[submodule(origin, name) or origin for name in names.of(origin).listed]]
            elif origin in packages:
                asked = [submodule(origin, name) or origin for name, _ in statement.names]
            else:
                asked = [origin]
            named, implicit = split(package, tuple(asked))
            if named or implicit:
                dependencies.append(Dependency(module, statement, named, implicit))
    return dependencies
