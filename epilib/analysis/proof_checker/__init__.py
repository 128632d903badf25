"""Checks a certificate from the model's equations."""
