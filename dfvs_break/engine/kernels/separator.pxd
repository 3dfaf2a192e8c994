cimport cython
from dfvs_break.engine.kernels.dag cimport Dag

@cython.final
cdef class Separators:
    cdef int[::1] found
    cdef Dag _dag
    cdef long long[::1] _seen
    cdef int[::1] _index, _queue, _done, _end, _walked, _reach
    cdef long long _stamp

    cdef int find(self, int v) noexcept nogil
    cdef bint _expand(self, int u, int side) noexcept nogil
