"""Local stability for all parameters: the searches for a proof and for a counterexample."""

from epilib.analysis.stability.verdict import Stabilities, Stability, stability

__all__ = ["Stabilities", "Stability", "stability"]
