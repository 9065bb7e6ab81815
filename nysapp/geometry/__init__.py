"""Curves, the meshes on them, and functions sampled on those meshes."""
