"""The notebook that `epilib new` writes."""
