"""Whole files become models."""
