"""Turns an analysis into something to read: one module a format."""
