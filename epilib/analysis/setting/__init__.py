"""The set of parameters and states that a claim or an analysis speaks about, built in one place."""

from epilib.analysis.setting.setting import Setting, setting_for, setting_of
from epilib.analysis.structure.counters import without_counters

__all__ = ["Setting", "setting_for", "setting_of", "without_counters"]
