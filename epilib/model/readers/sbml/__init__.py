"""An SBML file becomes a model. python-libsbml is imported only when one is read."""
