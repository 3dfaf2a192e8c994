cimport cython
from dfvs_break.engine.kernels.digraph cimport Digraph

@cython.final
cdef class Components:
    cdef Digraph graph
    cdef int[::1] label, size, finished
    cdef int[::1] _low, _next, _path, _open
    cdef int count

    cdef int find(self, unsigned char[::1] removed, bint one_way) noexcept nogil
