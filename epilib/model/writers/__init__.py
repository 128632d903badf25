"""Models become whole files."""
