"""The hot loops: Cython in pure-Python mode, compiled by the build and able to run uncompiled.

Compiled, a kernel gets the classes of other kernels from the `cimport` lines of its `.pxd` file. Uncompiled it imports
them under `if not cython.compiled`, since `cython.cimports` cannot import from a package.

A kernel never reads the clock. It takes a number of steps, runs them without the GIL, and returns.
"""
