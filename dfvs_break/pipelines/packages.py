"""From a lock file or an environment to its analysis."""

from __future__ import annotations

from dfvs_break.adapters.packages.read import read_packages
from dfvs_break.analysis import PACKAGES, Analysis
from dfvs_break.engine.control import Control
from dfvs_break.pipelines.common import analyse
from dfvs_break.settings import Settings


def analyse_packages(settings: Settings, control: Control | None = None) -> Analysis:
    source = None if settings.source is None else str(settings.source)
    reading = read_packages(source, settings.extras, settings.input_format, settings.root)
    return analyse(PACKAGES, reading, settings, control)
