"""What changes as one or two parameters vary."""

from epilib.analysis.bifurcation.diagram import Bifurcation, bifurcation

__all__ = ["Bifurcation", "bifurcation"]
