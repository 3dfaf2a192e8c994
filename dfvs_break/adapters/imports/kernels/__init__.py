"""The scanner: just enough of Python's grammar to be fast, and indifferent to new syntax."""
