from dfvs_break.engine.kernels.components cimport Components
from dfvs_break.engine.kernels.digraph cimport Digraph
from dfvs_break.engine.kernels.workgraph cimport WorkGraph
