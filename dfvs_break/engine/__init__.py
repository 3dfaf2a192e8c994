"""Weighted directed feedback vertex set with kept vertices, on integers alone."""
