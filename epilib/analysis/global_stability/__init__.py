"""Global stability: the searches for a Lyapunov function, for the rest of the proof, and for a refutation."""

from epilib.analysis.global_stability.verdict import GlobalStability, global_stability

__all__ = ["GlobalStability", "global_stability"]
