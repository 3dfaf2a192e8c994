"""Turns Python source into its import graph, without running any of it."""
