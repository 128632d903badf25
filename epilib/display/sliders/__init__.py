"""Sliders for a model's parameters: live in JupyterLab, or over stored runs in the built book."""

from epilib.display.sliders.live import explore

__all__ = ["explore"]
