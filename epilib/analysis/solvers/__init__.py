"""The positive roots of one face's equations, exact and numeric."""
