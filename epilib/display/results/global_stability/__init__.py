"""Global stability and Lyapunov functions: the verdicts, and their proofs."""

from epilib.display.results.global_stability.verdicts import conclusion, evidence, function_blocks

__all__ = ["conclusion", "evidence", "function_blocks"]
