"""Finds the imports of a file, each with its kind."""

from dfvs_break.adapters.imports.kernels.statements import focused_outline
from dfvs_break.adapters.imports.script import Script, flattened
from dfvs_break.adapters.imports.syntax import (
    DEFERRED,
    EAGER,
    LATER,
    SURELY,
    TYPING,
    Bind,
    Call,
    Class,
    Compound,
    Function,
    Import,
    Op,
)


def scan_imports(script: Script, python: tuple[int, int]) -> list[Import]:
    """In the order of the source. `python` is the version that is to run it."""
    loaders = frozenset(chain[-1] for chain in script.loaders)
    ops = focused_outline(script.tokens, loaders, ("import", *loaders))
    found: list[Import] = []
    _collect(script, ops, EAGER, found)
    if python >= (3, 15) and b"__lazy_modules__" in script.source:
        lazy = _declared_lazy(script, ops)
        found = [op._replace(kind=DEFERRED) if op in lazy else op for op in found]
    if marked := set(script.ignore_lines):
        found = [op._replace(ignored=not marked.isdisjoint(op.lines)) for op in found]
    return found


def _collect(script: Script, ops: list[Op], kind: str, found: list[Import]) -> None:
    later = TYPING if kind == TYPING else DEFERRED
    for op in ops:
        if type(op) is Import:
            found.append(op if kind == EAGER else op._replace(kind=kind))
        elif type(op) is Function:
            _collect(script, op.body, later, found)
        elif type(op) is Class:
            _collect(script, op.body, kind, found)
        elif type(op) is Call:
            if dynamic := script.dynamic_import(op):
                found.append(
                    dynamic._replace(kind=later if op.evaluated >= LATER else kind, conditional=op.evaluated != SURELY)
                )
        elif type(op) is Compound and any(clause.head or clause.body for clause in op.clauses):
            first = len(found)
            for clause, branch, _ in script.branches(op):
                _collect(script, clause.head, kind, found)
                _collect(script, clause.body, {EAGER: kind, DEFERRED: later, TYPING: TYPING}[branch], found)
            if kind == EAGER:
                found[first:] = [one._replace(conditional=True) if one.kind == EAGER else one for one in found[first:]]


def _declared_lazy(script: Script, ops: list[Op]) -> list[Import]:
    """The imports that `__lazy_modules__` (PEP 810) defers: at the top level, below it, and without a star."""
    lines = {
        name: op.line
        for op in flattened(script.mentions("__lazy_modules__"), scopes=False)
        if type(op) is Bind
        for name in script.strings(op.span)
    }
    return [
        op
        for op in ops
        if type(op) is Import
        and all(name != "*" and lines.get(op.origin or name, op.line) < op.line for name, _ in op.names)
    ]
