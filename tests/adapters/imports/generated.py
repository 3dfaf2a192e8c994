"""Seeded random projects in which nothing can fail but for a cycle."""

import random

MODULES = ["app", "app.a", "app.b", "app.c", "app.sub", "app.sub.d", "app.sub.e", "app.lib", "app.lib.f", "top"]
PACKAGES = {"app", "app.sub", "app.lib"}

# `{n}` makes a name unique; `{value}`, `{kind}` and `{function}` are what the import brought.
WHILE_LOADING = [
    "v{n} = {value}",
    "class K{n}({kind}):\n    pass",
    "class K{n}:\n    field = {value}",
    "@{function}\ndef g{n}():\n    pass",
    "def g{n}(x={value}):\n    return x",
    "def g{n}():\n    return {value}\nv{n} = g{n}()",
    "class K{n}:\n    def __init__(self):\n        self.x = {value}\nv{n} = K{n}()",
    "v{n} = [x for x in range({value})]",
    "v{n} = f'{{{value}!r:>4}}'",
    "v{n} = {function}(1)",
]
AFTER_LOADING = [
    "",
    "def g{n}():\n    return {value}",
    "class K{n}:\n    def method(self):\n        return {kind}()",
    "def g{n}(x: {kind}) -> None:\n    pass",
    "def g{n}(x: '{kind}'):\n    return {value}",
    "v{n} = lambda: {value}",
    "v{n} = 1 if len(__name__) else {value}",
]


def file_of(module):
    return module.replace(".", "/") + ("/__init__.py" if module in PACKAGES else ".py")


def random_project(seed, calm=False):
    """Its files by name. A `calm` one mostly uses what it imports after loading, so that more advice applies."""
    rng = random.Random(seed)
    chosen = rng.sample(MODULES, rng.randint(3, len(MODULES)))
    modules = [module for module in MODULES if any(f"{name}.".startswith(f"{module}.") for name in chosen)]
    return {file_of(module): _source(rng, module, modules, calm) for module in modules}


def _tag(module):
    return module.rpartition(".")[2]


def _source(rng, module, modules, calm):
    tag = _tag(module)
    blocks = [f"VALUE_{tag} = 1", f"class Kind_{tag}:\n    pass", f"def function_{tag}(x):\n    return x"]
    others = [other for other in modules if other != module]
    targets = rng.sample(others, min(len(others), rng.choice([0, 1, 1, 2, 2, 3])))
    for number, target in enumerate(targets):
        place = rng.choice([0, 0, rng.randint(0, len(blocks))])
        blocks.insert(place, _dependency(rng, module, target, modules, f"{number}{tag}", calm))
    if module == "app.sub" and "app.sub.d" in modules:
        blocks.insert(0, "from app.sub.d import Kind_d" + "\nfrom app.sub import e" * ("app.sub.e" in modules))
    if module == "app.sub.e" and "app.sub.d" in modules:
        blocks.insert(0, "from app.sub import Kind_d\nclass Special(Kind_d):\n    pass")
    if rng.random() < 0.2:
        blocks.insert(0, f"__all__ = ['VALUE_{tag}', 'Kind_{tag}', 'function_{tag}']")
    return "from __future__ import annotations\n" * (rng.random() < 0.4) + "\n".join(blocks) + "\n"


def _dependency(rng, module, target, modules, unique, calm):
    """An import of `target` and a use of it."""
    tag, package = _tag(target), target.rpartition(".")[0]
    names = {"value": f"VALUE_{tag}", "kind": f"Kind_{tag}", "function": f"function_{tag}"}
    template = rng.choice(AFTER_LOADING if rng.random() < (0.85 if calm else 0.45) else WHILE_LOADING)
    used = ", ".join(name for role, name in names.items() if f"{{{role}}}" in template) or names["value"]
    forms = [(f"import {target}", f"{target}."), (f"import {target} as m{unique}", f"m{unique}.")]
    forms += [(f"from {target} import {used}", "")] * (rng.random() < 0.5 if calm else 2)
    if package:
        own = module if module in PACKAGES else module.rpartition(".")[0]
        forms += [(f"from {'.' if package == own else package} import {tag}", f"{tag}.")] * 2
    if not calm:
        forms += [(f"import importlib\nm{unique} = importlib.import_module('{target}')", f"m{unique}.")]
        forms += [(f"from {target} import *", "")] * (rng.random() < 0.5)
    statement, prefix = rng.choice(forms)
    code = f"{statement}\n" + template.format(n=unique, **{role: prefix + name for role, name in names.items()})
    wrappers = ["{flat}"] * (40 if calm else 12)
    wrappers += ["try:\n{body}\nexcept (ImportError, AttributeError):\n    pass", "if __name__ == '__main__':\n{body}"]
    wrappers += ["from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n{body}"]
    if "*" not in statement:
        wrappers += ["def late{n}():\n{body}", "def early{n}():\n{body}\nearly{n}()"]
    body = "\n".join(f"    {line}" for line in code.splitlines())
    return rng.choice(wrappers).format(flat=code, body=body, n=unique)
