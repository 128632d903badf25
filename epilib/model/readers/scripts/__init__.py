"""A script in Python, R, MATLAB or Mathematica becomes a model. It is parsed, and never run.

Each language is parsed into one kind of tree. `tracer` follows the tree with formulas in place of numbers,
and `assembly` turns what it finds at a call of a solver into equations.
"""
