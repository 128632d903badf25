"""Reading, rewriting and compiling a model's formulas."""
