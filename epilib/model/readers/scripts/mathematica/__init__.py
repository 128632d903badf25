"""Scripts in Mathematica."""
