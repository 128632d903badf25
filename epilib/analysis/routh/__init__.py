"""The Routh table."""

from epilib.analysis.routh.table import RouthTable, routh

__all__ = ["RouthTable", "routh"]
