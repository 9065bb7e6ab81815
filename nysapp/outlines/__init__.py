"""Curves from formulas, files and points: reading them, fitting them and saying what changed."""
