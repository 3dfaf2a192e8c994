"""The graph as pydeps sees it: no lines, kinds, advice or crashes, and an edge to every parent package."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

from dfvs_break.adapters.imports.options import ImportOptions
from dfvs_break.adapters.imports.project import Module, Project, lineage
from dfvs_break.errors import InputError, UsageError
from dfvs_break.graph import Graph, Link, Node, Reading

_LIMITS = "pydeps counts deferred and typing imports too, and gives no lines, advice or crashes"
_FLAGS = ("--no-config", "--show-deps", "--no-output", "--no-dot", "--max-bacon=0", f"--noise-level={2**30}")


def read_with_pydeps(project: Project, options: ImportOptions) -> Reading:
    """Our own reading of the layout says which modules there are, so that those which pydeps skips can be named."""
    if find_spec("pydeps") is None:
        raise UsageError("--extractor pydeps needs pydeps: pip install 'dfvs-break[pydeps]'")
    modules = {name: module for name, module in project.modules.items() if module.selected}
    sources = [module for module in modules.values() if module.imports is not None]
    for module in sources:
        _check_readable(module)
    found = _run_pydeps(sources)
    if missed := [module.path for module in sources if module.name not in found and module.imports]:
        raise InputError("pydeps did not read it; leave it out with --exclude, or use --extractor builtin", missed[0])

    def node(name: str) -> str:
        return ".".join(name.split(".")[: options.depth])

    links = {}
    for name in found.keys() & modules.keys():
        imported = set(found[name]) & modules.keys()
        parents = {above for target in imported for above in lineage(target)[:-1]}
        for target in imported - (set() if options.parents else parents):
            source, target_node = node(name), node(target)
            if source != target_node:
                links[source, target_node] = Link(
                    source,
                    (target_node,),
                    path=modules[source].path if source in modules else None,
                    text=f"import {target_node}",
                    protected=target_node.startswith(f"{source}.") and not options.cut_reexports,
                )
    nodes = [Node(name, path=modules[name].path if name in modules else None) for name in set(map(node, modules))]
    return Reading(Graph.from_links(nodes, links.values()), warnings=(_LIMITS,))


def _check_readable(module: Module) -> None:
    """pydeps compiles each file with the running Python, and passes over those that fail in silence."""
    try:
        with warnings.catch_warnings(action="ignore"):
            compile(Path(module.file).read_bytes(), module.file, "exec", dont_inherit=True)
    except (SyntaxError, ValueError, OSError, RecursionError) as error:
        cause = f"pydeps cannot read it ({getattr(error, 'msg', error)}); use --extractor builtin"
        raise InputError(cause, module.path, getattr(error, "lineno", None)) from None


def _run_pydeps(modules: Iterable[Module]) -> dict[str, list[str]]:
    """What each module imports. pydeps starts from a script that imports them all, and that it only reads."""
    importable = [module for module in modules if all(part.isidentifier() for part in module.name.split("."))]
    roots = {str(Path(module.file).parents[module.name.count(".") + module.is_package]) for module in importable}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "dfvs_break_entry.py").write_text("".join(f"import {m.name}\n" for m in importable), "utf-8")
        # The roots join the path after pydeps has loaded, so that none of their modules stands in for its own.
        launcher = f"import sys, pydeps.pydeps as p; sys.path[:0] = {sorted(roots)!r}; p.pydeps()"
        command = [sys.executable, "-P", "-c", launcher, "dfvs_break_entry.py", *_FLAGS]
        result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    try:
        return {name: entry.get("imports", []) for name, entry in json.loads(result.stdout).items()}
    except ValueError:
        cause = (result.stderr or result.stdout).strip().rpartition("\n")[2]
        raise InputError(f"pydeps failed: {cause}") from None
