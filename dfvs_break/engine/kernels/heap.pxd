cimport cython

@cython.final
cdef class Heap:
    cdef int size
    cdef int[::1] item
    cdef double[::1] key

    cdef void push(self, int item, double key) noexcept nogil
    cdef int pop(self) noexcept nogil
