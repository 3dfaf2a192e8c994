from dfvs_break.engine.kernels.digraph cimport Digraph
