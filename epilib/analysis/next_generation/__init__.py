"""R0 by the next-generation matrix, and what depends on it."""

from epilib.analysis.next_generation.r0 import NextGeneration, Threshold, next_generation

__all__ = ["NextGeneration", "Threshold", "next_generation"]
