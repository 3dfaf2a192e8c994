"""Deadlocks that a server has already resolved."""
