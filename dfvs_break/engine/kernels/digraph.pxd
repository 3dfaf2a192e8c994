cimport cython

@cython.final
cdef class Digraph:
    cdef readonly int n, m, two_cycles, kept_count
    cdef readonly object costs
    cdef long long[::1] cost
    cdef unsigned char[::1] kept, loop
    cdef int[::1] out_start, out_to, in_start, in_from, mutual
    cdef int[::1] _local

    cdef void _sort_arcs(self, int[::1] tails, int[::1] heads, int[::1] seen) noexcept nogil
    cdef void _transpose(self, int[::1] cursor) noexcept nogil
    cdef void _put_mutual_first(self, int[::1] seen) noexcept nogil
