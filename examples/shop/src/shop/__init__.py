"""A small shop whose modules have grown into each other."""
