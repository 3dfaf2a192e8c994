"""From Python source to its analysis."""

from __future__ import annotations

from dfvs_break.adapters.imports.options import ImportOptions
from dfvs_break.adapters.imports.read import read_imports
from dfvs_break.analysis import IMPORTS, Analysis
from dfvs_break.engine.control import Control
from dfvs_break.pipelines.common import analyse
from dfvs_break.settings import Settings


def analyse_imports(settings: Settings, control: Control | None = None) -> Analysis:
    options = ImportOptions(
        paths=settings.paths,
        root=settings.root,
        include=frozenset(settings.include),
        parents=settings.parents,
        cut_reexports=settings.cut_reexports,
        depth=settings.depth,
        exclude=settings.exclude,
        extractor=settings.extractor,
        cache=settings.cache,
    )
    return analyse(IMPORTS, read_imports(options), settings, control)
