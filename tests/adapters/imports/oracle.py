"""What `ast` finds in a file. It shares no code with the scanner."""

import ast
import importlib.util
import warnings


def parse(source):
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(source)


def ast_imports(tree):
    """Each import as (line, origin, names, kind), sorted."""
    return sorted(_Imports(tree).found, key=repr)


def scanned_imports(statements):
    return sorted(((op.line, op.origin, op.names, op.kind) for op in statements), key=repr)


def ast_reads(tree):
    """The variables that expressions read."""
    return {node.id for node in ast.walk(tree) if type(node) is ast.Name and type(node.ctx) is ast.Load}


class _Imports:
    def __init__(self, tree):
        self.found = []
        self.flags = {"TYPE_CHECKING", "MYPY"}
        self.loaders = set()
        for node in ast.walk(tree):
            for alias in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
                if alias.name == "TYPE_CHECKING":
                    self.flags.add(alias.asname)
                elif getattr(node, "module", None) == "importlib" and alias.name == "import_module":
                    self.loaders.add(alias.asname or alias.name)
                elif alias.name.split(".")[0] == "importlib":
                    self.loaders.add(f"{alias.asname or 'importlib'}.import_module")
        self.visit([tree], "eager")

    def visit(self, nodes, kind):
        later = "typing" if kind == "typing" else "deferred"
        for node in nodes:
            if isinstance(node, ast.Import | ast.ImportFrom):
                origin = "." * node.level + (node.module or "") if isinstance(node, ast.ImportFrom) else None
                self.found.append((node.lineno, origin, tuple((a.name, a.asname) for a in node.names), kind))
            elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
                self.visit([node.args, *node.decorator_list], kind)
                self.visit(node.body, later)
            elif isinstance(node, ast.Lambda):
                self.visit([node.args], kind)
                self.visit([node.body], later)
            elif isinstance(node, ast.If):
                holds = self.truth(node.test)
                dead = later if holds is not None and "__main__" in ast.unparse(node.test) else "typing"
                self.visit([node.test], kind)
                self.visit(node.body, dead if holds is False else kind)
                self.visit(node.orelse, dead if holds is True else kind)
            else:
                if isinstance(node, ast.Call) and self.loaders:
                    self.call(node, kind)
                self.visit(ast.iter_child_nodes(node), kind)

    def call(self, node, kind):
        if not isinstance(node.func, ast.Name | ast.Attribute) or ast.unparse(node.func) not in self.loaders:
            return
        given = dict(zip(["name", "package"], node.args, strict=False)) | {k.arg: k.value for k in node.keywords}
        name, package, anchor = given.get("name"), given.get("package"), None
        if not isinstance(name, ast.Constant) or not isinstance(name := name.value, str):
            return
        if name.startswith(".") and isinstance(package, ast.Constant) and package.value:
            name = importlib.util.resolve_name(name, package.value)
        elif name.startswith(".") and (anchor := getattr(package, "id", None)) not in ("__name__", "__package__"):
            return
        self.found.append((node.lineno, anchor, ((name, None),), kind))

    def truth(self, test):
        if isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not):
            return {True: False, False: True}.get(self.truth(test.operand))
        if isinstance(test, ast.BoolOp):
            values = {self.truth(value) for value in test.values}
            wins = isinstance(test.op, ast.Or)
            return wins if wins in values else (not wins if values == {not wins} else None)
        text = ast.unparse(test)
        if text.split(".")[-1] in self.flags or text in ("__name__ == '__main__'", "'__main__' == __name__"):
            return False
        return {"False": False, "0": False, "True": True, "1": True, "__name__ != '__main__'": True}.get(text)
