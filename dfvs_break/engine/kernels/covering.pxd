cimport cython
from dfvs_break.engine.kernels.workgraph cimport WorkGraph

@cython.final
cdef class Covering:
    cdef WorkGraph graph
    cdef long long[::1] mark
    cdef int[::1] stack
    cdef long long stamp

    cdef bint dominates(self, int u) noexcept nogil
    cdef int _shadow(self, int u, int v, int side) noexcept nogil
    cdef bint unconfined(self, int v) noexcept nogil
    cdef int _loose_end(self, int u, int side) noexcept nogil
    cdef bint outweighs(self, int v) noexcept nogil
