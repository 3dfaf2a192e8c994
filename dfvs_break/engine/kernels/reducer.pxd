from dfvs_break.engine.kernels.covering cimport Covering
from dfvs_break.engine.kernels.folding cimport Folding
from dfvs_break.engine.kernels.workgraph cimport WorkGraph
