"""Scripts in R, for deSolve and odin."""
