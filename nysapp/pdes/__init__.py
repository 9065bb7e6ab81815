"""Differential equations, each by its Green's function."""
