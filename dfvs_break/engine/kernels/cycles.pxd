cimport cython
from dfvs_break.engine.kernels.components cimport Components
from dfvs_break.engine.kernels.digraph cimport Digraph

@cython.final
cdef class CycleFinder:
    cdef Digraph graph
    cdef Components parts
    cdef int[::1] cycle
    cdef long long work
    cdef int[::1] _parent, _queue, _place
    cdef long long[::1] _seen, _closes
    cdef long long _stamp

    cdef int prepare(self, unsigned char[::1] removed, bint one_way) noexcept nogil
    cdef int through(self, int root) noexcept nogil
    cdef int without_chords(self, int length) noexcept nogil
