cimport cython

@cython.final
cdef class Chance:
    cdef long long state

    cdef long long bits(self) noexcept nogil
    cdef int below(self, int limit) noexcept nogil
