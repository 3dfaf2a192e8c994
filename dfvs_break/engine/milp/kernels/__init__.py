"""The compiled loops that find rows for the models."""
