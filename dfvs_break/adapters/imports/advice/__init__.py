"""Says how to cut each import that lies on a cycle."""
