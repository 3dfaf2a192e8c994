"""Reads installed packages from their metadata, without running any of their code."""
