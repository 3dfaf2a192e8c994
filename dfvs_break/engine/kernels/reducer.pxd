from dfvs_break.engine.kernels.workgraph cimport WorkGraph
