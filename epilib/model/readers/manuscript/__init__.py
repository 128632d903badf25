"""A whole manuscript, in LaTeX or Markdown, becomes a model whose claims are the formulas that it prints."""
