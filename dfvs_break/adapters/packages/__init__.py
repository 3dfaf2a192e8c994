"""Turns lock files, reports, workspaces and environments into a graph of distributions."""
