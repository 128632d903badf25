"""The equilibria in symbols."""

from epilib.analysis.equilibria.symbolic import Equilibria, Equilibrium, equilibria

__all__ = ["Equilibria", "Equilibrium", "equilibria"]
