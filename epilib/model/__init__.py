"""Text becomes an immutable model. This is the only package that reads what users write."""

from epilib.model.model import Claim, Model
from epilib.model.readers.loader import load, paper_names, parse

__all__ = ["Claim", "Model", "load", "paper_names", "parse"]
