cimport cython
from dfvs_break.engine.kernels.workgraph cimport WorkGraph

@cython.final
cdef class Folding:
    cdef WorkGraph graph
    cdef list steps
    cdef long long[::1] mark
    cdef int[::1] stack
    cdef long long growth, stamp

    cdef int transfer(self, int v) except -1 nogil
    cdef int _fold(self, int v, int u, long long discount) except -1 nogil
    cdef int funnel(self, int v) except -1 nogil
    cdef int _fold_funnel(self, int v, int index) except -1 nogil
    cdef bint _may_reach(self, int source, int target) noexcept nogil
    cdef int struction(self, int v) except -1 nogil
