from dfvs_break.engine.kernels.chance cimport Chance
from dfvs_break.engine.kernels.digraph cimport Digraph
