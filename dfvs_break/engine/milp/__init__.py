"""The MILP models, and the solvers behind them."""
