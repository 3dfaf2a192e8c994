"""Writes projects for tests, and asks the real interpreter what importing them does."""

import json
import subprocess
import sys
import textwrap

from dfvs_break.adapters.imports.options import ImportOptions
from dfvs_break.adapters.imports.read import read_imports

_IMPORT_EACH = """
import importlib, json, sys
outcomes = []
for folder, entries in json.load(sys.stdin):
    sys.path.insert(0, folder)
    before = set(sys.modules)
    outcomes.append({})
    for entry in entries:
        try:
            importlib.import_module(entry)
        except Exception as error:
            outcomes[-1][entry] = type(error).__name__
        for name in set(sys.modules) - before:
            del sys.modules[name]
    del sys.path[0]
json.dump(outcomes, sys.stdout)
"""


def write(folder, files):
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else textwrap.dedent(text).encode())
    return folder


def read(folder, *paths, **options):
    return read_imports(ImportOptions(tuple(folder / path for path in paths), folder, **{"cache": False, **options}))


def edges(reading):
    return {(link.source, target) for link in reading.graph.links for target in link.targets}


def crashes(reading):
    return {crash.entry: crash.error for crash in reading.crashes}


def real_failures(projects):
    """For each (folder, entry modules), the error of each entry that fails when it is imported first."""
    request = json.dumps([(str(folder), list(entries)) for folder, entries in projects])
    command = [sys.executable, "-I", "-S", "-B", "-c", _IMPORT_EACH]
    return json.loads(subprocess.run(command, input=request, capture_output=True, text=True, check=True).stdout)
