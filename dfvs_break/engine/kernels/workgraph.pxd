cimport cython
from dfvs_break.engine.kernels.digraph cimport Digraph

@cython.final
cdef class Queue:
    cdef int[::1] _items
    cdef unsigned char[::1] _waiting
    cdef int _first, _room, size

    cdef void push(self, int v) noexcept nogil
    cdef int pop(self) noexcept nogil

@cython.final
cdef class WorkGraph:
    cdef int n
    cdef readonly int alive_count
    cdef readonly long long work, changes, offset
    cdef long long[::1] cost
    cdef unsigned char[::1] alive, kept, taken
    cdef int[::1] start, size, to
    cdef Queue doomed, touched, changed
    cdef int[::1] _room, _edge, _ends, _place, _table
    cdef unsigned char[::1] _kind
    cdef Py_ssize_t _pool_used, _edges
    cdef int _shift

    cdef int degree(self, int v) noexcept nogil
    cdef int relation(self, int u, int v) noexcept nogil
    cdef int add_arc(self, int u, int v) except -1 nogil
    cdef void drop(self, int row, int index) noexcept nogil
    cdef void delete(self, int v) noexcept nogil
    cdef void touch(self, int v) noexcept nogil
    cdef void take(self, int v) noexcept nogil
    cdef int neighbour(self, int v, int side, int index) noexcept nogil
    cdef int count(self, int v, int side) noexcept nogil
    cdef int stranger(self, int v, int side, int count, int skip) noexcept nogil
    cdef Py_ssize_t _slot(self, int u, int v) noexcept nogil
    cdef int _join(self, int u, int v, int kind, Py_ssize_t slot) except -1 nogil
    cdef int _append(self, int row, int v, int end) except -1 nogil
    cdef void _detach(self, int row, int index) noexcept nogil
