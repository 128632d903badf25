"""The entry to the checker."""

from epilib.analysis.proof_checker.local_stability import verify as verify
