"""Blocks in one format each."""
