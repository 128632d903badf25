"""Formulas as people write them become SymPy expressions, and back."""
