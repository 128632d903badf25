"""The formulas that a manuscript prints become claims, or are skipped with a reason."""
