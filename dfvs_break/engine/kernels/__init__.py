"""The hot loops: Cython in pure-Python mode, compiled by the build and able to run uncompiled."""
