"""A second opinion on each verdict, from the equations as read, the setting as printed, and the claim.

It does no algebra. It evaluates a witness, and tries a claim that holds at a few seeded points, by the
definition. Every number carries a bound on its error, and only what is false beyond that bound counts.
So it can veto a verdict, and can never stand for one.
"""

from epilib.audit.second_check.kinds import conflict, second_check
from epilib.audit.second_check.trial import SecondCheck

__all__ = ["SecondCheck", "conflict", "second_check"]
