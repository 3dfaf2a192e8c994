"""Reads the import graph of Python source."""

import ast
from collections.abc import Iterator
from pathlib import Path

from dfvs_break.adapters.imports.options import ImportOptions
from dfvs_break.errors import InputError
from dfvs_break.graph import Graph, Link, Node, Reading


def read_imports(options: ImportOptions) -> Reading:
    default = options.root / "src" if (options.root / "src").is_dir() else options.root
    files: dict[str, Path] = {}
    for path in options.paths or (default,):
        if not path.exists():
            raise InputError("no such file or folder", str(path))
        base = path.resolve().parent if (path / "__init__.py").exists() else path.resolve()
        for file in path.resolve().rglob("*.py"):
            parts = file.relative_to(base).with_suffix("").parts
            if not any(part.startswith(".") for part in parts):
                files[".".join(parts).removesuffix(".__init__")] = file
    if not files:
        raise InputError("holds no Python source", str((options.paths or (default,))[0]))
    root = options.root.resolve()
    shown = {name: (f.relative_to(root) if f.is_relative_to(root) else f).as_posix() for name, f in files.items()}
    links = [link for name in files for link in _links(name, files, shown[name], options)]
    return Reading(Graph.from_links([Node(name, path=shown[name]) for name in files], links))


def _links(name: str, files: dict[str, Path], path: str, options: ImportOptions) -> Iterator[Link]:
    source = files[name].read_bytes()
    try:
        tree = ast.parse(source)
    except SyntaxError as error:
        raise InputError(error.msg, path, error.lineno) from None
    package = name.split(".") if files[name].stem == "__init__" else name.split(".")[:-1]
    for node, kind in _statements(tree, "eager"):
        if isinstance(node, ast.Import):
            wanted = {alias.name for alias in node.names}
        else:
            parts = package[: len(package) - node.level + 1] if node.level else []
            base = ".".join([*parts, *filter(None, [node.module])])
            wanted = {f"{base}.{a.name}" if f"{base}.{a.name}" in files else base for a in node.names}
        parents = {target.rsplit(".", up)[0] for target in wanted for up in range(1, target.count(".") + 1)}
        implicit = {
            p for p in parents - wanted if options.parents and p in files and not f"{name}.".startswith(f"{p}.")
        }
        targets = sorted((wanted & files.keys() | implicit) - {name})
        if targets and (kind == "eager" or kind in options.include):
            yield Link(
                name,
                tuple(targets),
                tuple(sorted(implicit)),
                path,
                node.lineno,
                ast.unparse(node),
                kind,
                protected=not options.cut_reexports and any(target.startswith(f"{name}.") for target in targets),
                ignored=b"dfvs-break: ignore" in source.splitlines()[node.lineno - 1],
            )


def _statements(node: ast.AST, kind: str) -> Iterator[tuple[ast.Import | ast.ImportFrom, str]]:
    for child in ast.iter_child_nodes(node):
        if isinstance(node, ast.If) and child in node.body and ast.unparse(node.test).endswith("TYPE_CHECKING"):
            yield from _statements(ast.Module([child], []), "typing")
        elif isinstance(child, ast.Import | ast.ImportFrom):
            yield child, kind
        elif isinstance(child, ast.FunctionDef | ast.AsyncFunctionDef):
            yield from _statements(child, "deferred" if kind == "eager" else kind)
        elif not isinstance(child, ast.expr):
            yield from _statements(child, kind)
