"""Graphs and weights, read from the files that other tools and people write."""
