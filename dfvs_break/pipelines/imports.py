"""From Python source to its analysis."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dfvs_break.adapters.imports.options import ImportOptions
from dfvs_break.adapters.imports.read import read_imports
from dfvs_break.analysis import IMPORTS, Analysis
from dfvs_break.engine.control import Control
from dfvs_break.graph import Reading
from dfvs_break.pipelines.gated import analyse_gated
from dfvs_break.settings import Settings

if TYPE_CHECKING:
    from dfvs_break.gate.since import Earlier


def analyse_imports(settings: Settings, control: Control | None = None) -> Analysis:
    return analyse_gated(IMPORTS, _read(settings), settings, control, _read_earlier)


def _read(settings: Settings) -> Reading:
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
    return read_imports(options)


def _read_earlier(revision: str, now: Reading, settings: Settings) -> Earlier:
    from dfvs_break.pipelines.earlier import earlier_imports

    return earlier_imports(_read, revision, now, settings)
