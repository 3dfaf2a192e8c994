"""What the top-level names of each module stand for, once it has loaded."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from dfvs_break.adapters.imports.project import Module, Project
from dfvs_break.adapters.imports.script import Script
from dfvs_break.adapters.imports.syntax import EAGER, Bind, Call, Class, Compound, Function, Import, Op, local_name

_LITERAL_LIST = re.compile(r"""(?>(?:[\s,()\[\]]|#[^\n]*+|"[\w.]+"|'[\w.]+')*)""")


class Imported(NamedTuple):
    """A name that an import binds: to `module`, or to its attribute `name`."""

    module: str
    name: str | None
    line: int


Binding: TypeAlias = Imported | Bind | Function | Class


@dataclass
class Namespace:
    bindings: defaultdict[str, list[Binding]] = field(default_factory=lambda: defaultdict(list))
    stars: list[str] = field(default_factory=list)
    listed: list[str] = field(default_factory=list)
    """The names that are seen to go into `__all__`."""
    all_listed: bool = True
    """Whether no more are computed."""


def imported_names(module: Module, statement: Import) -> list[tuple[str, Imported]]:
    """Each variable that a statement without a star binds."""
    if statement.origin is not None:
        origin = module.absolute(statement.origin)
        return [(alias or name, Imported(origin, name, statement.line)) for name, alias in statement.names]
    return [
        (local := local_name(name, alias), Imported(module.absolute(name if alias else local), None, statement.line))
        for name, alias in statement.names
    ]


class Names:
    def __init__(self, project: Project) -> None:
        self.project = project
        self._namespaces: dict[str, Namespace] = {}
        self._exports: dict[str, frozenset[str]] = {}

    def of(self, module: str) -> Namespace:
        if module not in self._namespaces:
            namespace = self._namespaces[module] = Namespace()
            if module in self.project.modules:
                script = self.project.script(module)
                _collect(self.project.modules[module], script, script.outline, namespace)
        return self._namespaces[module]

    def exports(self, module: str) -> frozenset[str]:
        """What `from module import *` may bind."""
        if module not in self._exports:
            names: set[str] = set()
            pending, seen = [module], {module}
            while pending:
                namespace = self.of(pending.pop())
                names.update(namespace.listed)
                if "__all__" not in namespace.bindings or not namespace.all_listed:
                    names.update(name for name in namespace.bindings if name[0] != "_")
                    pending += [star for star in namespace.stars if star not in seen]
                    seen.update(namespace.stars)
            self._exports[module] = frozenset(names)
        return self._exports[module]

    def bindings(self, module: str, name: str) -> list[Binding]:
        """Every way in which `module` binds `name`, star imports included."""
        namespace = self.of(module)
        starred = [Imported(star, name, 0) for star in namespace.stars if name in self.exports(star)]
        return [*starred, *namespace.bindings.get(name, ())]

    def submodule(self, package: str, name: str) -> str | None:
        """The module that `from package import name` loads, unless the package has given that name to another thing."""
        child = f"{package}.{name}"
        if child not in self.project.known:
            return None
        origins = [self.origin(binding) for binding in self.bindings(package, name)]
        return child if not origins or (child, None) in origins or (package, name) in origins else None

    def origin(self, binding: Binding) -> tuple[str, str | None] | None:
        """Follow an import to the module that defines the name; None if it is no import."""
        if type(binding) is not Imported:
            return None
        place = (binding.module, binding.name)
        seen = set()
        while place[1] is not None and place not in seen:
            seen.add(place)
            steps = {(b.module, b.name) if type(b) is Imported else None for b in self.bindings(place[0], place[1])}
            if steps <= seen and (child := f"{place[0]}.{place[1]}") in self.project.known:
                return (child, None)
            if len(steps) != 1 or (step := steps.pop()) is None:
                break
            place = step
        return place


def _collect(module: Module, script: Script, ops: list[Op], namespace: Namespace) -> None:
    bindings = namespace.bindings
    for op in ops:
        if type(op) is Bind:
            if len(op.chain) == 1:
                bindings[op.chain[0]].append(op)
            if op.chain == ("__all__",):
                namespace.listed += script.strings(op.span)
                namespace.all_listed &= bool(_LITERAL_LIST.fullmatch(script.text(op.span)))
        elif type(op) is Function or type(op) is Class:
            bindings[op.name].append(op)
        elif type(op) is Import:
            if op.origin and op.names[0][0] == "*":
                namespace.stars.append(module.absolute(op.origin))
                continue
            for local, imported in imported_names(module, op):
                bindings[local].append(imported)
                namespace.all_listed &= local != "__all__"
        elif type(op) is Call:
            if op.chain[0] == "__all__":
                namespace.listed += script.strings(op.arguments)
                namespace.all_listed = False
        elif type(op) is Compound:
            for clause, kind, _ in script.branches(op):
                _collect(module, script, clause.head + clause.body if kind == EAGER else clause.head, namespace)
