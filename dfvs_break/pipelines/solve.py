"""From a graph file to its analysis."""

from __future__ import annotations

from dfvs_break.adapters.files.read import read_graph
from dfvs_break.analysis import SOLVE, Analysis
from dfvs_break.engine.control import Control
from dfvs_break.errors import UsageError
from dfvs_break.pipelines.common import analyse
from dfvs_break.settings import Settings


def analyse_file(file: str, settings: Settings, control: Control | None = None) -> Analysis:
    if file == str(settings.weights) == "-":
        raise UsageError("standard input can hold the graph or the weights, but not both")
    reading = read_graph(file, settings.input_format, cut=settings.cut, encoding=settings.encoding)
    return analyse(SOLVE, reading, settings, control)
