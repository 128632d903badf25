"""Figures and flow diagrams, in matplotlib."""
