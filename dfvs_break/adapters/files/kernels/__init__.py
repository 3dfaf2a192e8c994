"""The compiled loops that read files of millions of arcs."""
