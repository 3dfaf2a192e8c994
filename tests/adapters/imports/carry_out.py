"""Carries out advice on source files, going by nothing but the advice's kind and hint."""

import ast
import re


def carry_out(folder, links):
    for path in {link.path for link in links}:
        tree = ast.parse((folder / path).read_text())
        editor = _Editor({link.line: link for link in links if link.path == path})
        editor.visit(tree)
        for function, statement in editor.deferred:
            _definition(tree, function).body.insert(0, statement)
        if editor.quoted:
            _Quoter(editor.quoted).visit(tree)
        (folder / path).write_text(ast.unparse(tree))


def _definition(tree, dotted):
    for name in dotted.split("."):
        tree = next(node for node in ast.walk(tree) if getattr(node, "name", None) == name and hasattr(node, "body"))
    return tree


class _Editor(ast.NodeTransformer):
    def __init__(self, links):
        self.links = links
        self.deferred = []
        self.quoted = set()

    def visit_Import(self, node):
        link = self.links.get(node.lineno)
        if link is None or link.advice == "move":
            return node
        if link.advice == "direct":
            return ast.parse(link.hint.partition(": write ")[2]).body
        if link.advice == "defer":
            self.deferred += [(name, node) for name in re.findall(r"([\w.]+)\(\)", link.hint)]
        if "TYPE_CHECKING" not in link.hint:
            return ast.Pass()
        self.quoted.update(map(int, re.findall(r"\d+", link.hint.partition("quote")[2])))
        return ast.parse(f"from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    {ast.unparse(node)}").body

    visit_ImportFrom = visit_Import


class _Quoter(ast.NodeTransformer):
    def __init__(self, lines):
        self.lines = lines

    def visit_arg(self, node):
        if node.annotation and node.annotation.lineno in self.lines:
            node.annotation = ast.Constant(ast.unparse(node.annotation))
        return node
