cimport cython
from dfvs_break.engine.kernels.digraph cimport Digraph
from dfvs_break.engine.kernels.heap cimport Heap

@cython.final
cdef class Dag:
    cdef Digraph graph
    cdef unsigned char[::1] removed
    cdef long long[::1] label
    cdef int[::1] before, after, cycle
    cdef int length
    cdef long long work
    cdef long long[::1] _seen
    cdef int[::1] _parent, _forward, _backward
    cdef long long _stamp, _span
    cdef Heap _heap

    cdef void remove(self, int v) noexcept nogil
    cdef bint restore(self, int v) noexcept nogil
    cdef bint _search(self, int v, int last, int first) noexcept nogil
    cdef void _trace(self, int v, int tail, int head) noexcept nogil
    cdef void _move(self, int v, int count, bint forward, int anchor) noexcept nogil
    cdef void _link(self, int v, int anchor) noexcept nogil
    cdef void _spread(self, int anchor, int count) noexcept nogil
