"""Exact polynomials and their roots, with no knowledge of a model."""
