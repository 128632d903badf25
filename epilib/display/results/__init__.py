"""How each result shows itself. A module is named after the analysis that returns the result."""
