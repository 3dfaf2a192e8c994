"""The large neighbourhood search, which repairs with a MILP model."""
