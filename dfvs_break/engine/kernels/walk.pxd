cimport cython
from dfvs_break.engine.kernels.chance cimport Chance
from dfvs_break.engine.kernels.dag cimport Dag
from dfvs_break.engine.kernels.digraph cimport Digraph
from dfvs_break.engine.kernels.heap cimport Heap
from dfvs_break.engine.kernels.separator cimport Separators
