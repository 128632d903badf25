"""Prose and blocks, in no format."""
