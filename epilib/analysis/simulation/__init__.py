"""Runs in time."""

from epilib.analysis.simulation.run import Extreme, Run, simulate

__all__ = ["Extreme", "Run", "simulate"]
