"""Decides the conditions whose value on import is known: `TYPE_CHECKING`, the `__main__` guard and constants."""

import ast
import re
import warnings
from functools import lru_cache
from typing import TypeAlias

Flags: TypeAlias = tuple[tuple[str, bool], ...]
"""Names whose value is known."""

_CONSTANT = re.compile(r"[\s(]*(?:not )?(?:True|False|0|1)\b(?! *[<>=!])")
_LONGEST = 2000  # keeps the interpreter's parser and our recursion shallow


def parse(expression: str) -> ast.expr | None:
    if len(expression) > _LONGEST:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(f"({expression}\n)", mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


@lru_cache(maxsize=1024)
def truth(condition: str, flags: Flags) -> bool | None:
    """None if it depends on something else."""
    if "__main__" in condition or any(name in condition for name, _ in flags) or _CONSTANT.match(condition):
        return _evaluate(parse(condition), dict(flags))
    return None


def _evaluate(node: ast.expr | None, flags: dict[str, bool]) -> bool | None:
    match node:
        case ast.Constant(int(value)):
            return bool(value)
        case ast.Name(name) | ast.Attribute(attr=name):
            return flags.get(name)
        case ast.UnaryOp(ast.Not(), operand):
            return None if (holds := _evaluate(operand, flags)) is None else not holds
        case ast.BoolOp(operator, operands):
            decisive = isinstance(operator, ast.Or)
            values = [_evaluate(operand, flags) for operand in operands]
            return decisive if decisive in values else None if None in values else not decisive
        case ast.Compare(left, [operator], [right]):
            equal = _equal(left, operator, right, flags)
            return None if equal is None else equal == isinstance(operator, ast.Eq | ast.Is | ast.In)
    return None


def _equal(left: ast.expr, operator: ast.cmpop, right: ast.expr, flags: dict[str, bool]) -> bool | None:
    match left, operator, right:
        case (ast.Name("__name__"), ast.Eq() | ast.NotEq(), ast.Constant("__main__")) | (
            ast.Constant("__main__"),
            ast.Eq() | ast.NotEq(),
            ast.Name("__name__"),
        ):
            return False
        case ast.Name("__name__"), ast.In() | ast.NotIn(), ast.Tuple(items) | ast.List(items) | ast.Set(items):
            scripts = all(
                isinstance(item, ast.Constant) and item.value in ("__main__", "__mp_main__") for item in items
            )
            return False if scripts else None
        case ast.Name() | ast.Attribute(), ast.Eq() | ast.NotEq() | ast.Is() | ast.IsNot(), ast.Constant(bool(value)):
            return None if (holds := _evaluate(left, flags)) is None else holds == value
    return None
