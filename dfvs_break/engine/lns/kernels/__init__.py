"""The compiled loops that choose a neighbourhood."""
