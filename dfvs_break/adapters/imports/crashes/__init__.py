"""Finds the imports that fail because of a cycle, by replaying what the interpreter would do."""
