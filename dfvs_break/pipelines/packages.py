"""From a lock file or an environment to its analysis."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dfvs_break.adapters.packages.read import read_packages, source_files
from dfvs_break.analysis import PACKAGES, Analysis
from dfvs_break.engine.control import Control
from dfvs_break.graph import Reading
from dfvs_break.pipelines.gated import analyse_gated
from dfvs_break.settings import Settings

if TYPE_CHECKING:
    from dfvs_break.gate.since import Earlier


def analyse_packages(settings: Settings, control: Control | None = None) -> Analysis:
    return analyse_gated(PACKAGES, _read(settings), settings, control, _read_earlier)


def _read(settings: Settings) -> Reading:
    source = None if settings.source is None else str(settings.source)
    return read_packages(source, settings.extras, settings.input_format, settings.root)


def _read_earlier(revision: str, _now: Reading, settings: Settings) -> Earlier:
    from dfvs_break.pipelines.earlier import earlier_packages

    files = [] if settings.source is None else source_files(str(settings.source), settings.input_format)
    return earlier_packages(_read, files, revision, settings)
