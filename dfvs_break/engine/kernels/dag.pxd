cimport cython
from dfvs_break.engine.kernels.digraph cimport Digraph
from dfvs_break.engine.kernels.heap cimport Heap

@cython.final
cdef class Dag:
    cdef Digraph graph
    cdef unsigned char[::1] removed
    cdef long long[::1] label
    cdef int[::1] before, after, path, start, to
    cdef int length, breadth, patience
    cdef long long low, high, mask, top, work
    cdef long long[::1] _seen
    cdef int[::1] _parent, _queue
    cdef int _bits
    cdef long long _stamp
    cdef Heap _ahead, _behind

    cdef void remove(self, int v) noexcept nogil
    cdef void place(self, int v, int anchor) noexcept nogil
    cdef void window(self, int v) noexcept nogil
    cdef void shift(self, int v, bint early) noexcept nogil
    cdef bint restore(self, int v) noexcept nogil
    cdef bint _search(self, int v) noexcept nogil
    cdef bint _search_in_order(self, int v) noexcept nogil
    cdef bint _scan(self, int v, int u, int side) noexcept nogil
    cdef void _trace(self, int v, int tail, int head) noexcept nogil
    cdef void _move(self, int v, int count, bint forward) noexcept nogil
    cdef void _link(self, int v, int anchor) noexcept nogil
    cdef void _spread(self, int anchor, int count) noexcept nogil
