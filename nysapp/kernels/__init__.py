"""Kernels: what the schemes integrate, and the compiled loops behind them."""
