"""The theorems that papers state of an endemic equilibrium: that it exists, is unique, and needs R0 > 1.

For a closed population, give them the model that `conservation.within_totals` makes.
"""

from epilib.analysis.endemic.existence import exists
from epilib.analysis.endemic.finding import Finding
from epilib.analysis.endemic.necessity import example, follows
from epilib.analysis.endemic.polynomial import is_root
from epilib.analysis.endemic.uniqueness import unique

__all__ = ["Finding", "example", "exists", "follows", "is_root", "unique"]
