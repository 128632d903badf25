"""Limits on time and on work. Long loops ask whether to go on, which works in a notebook and on Windows.

A bound on work gives the same result on any machine and under any load, which a clock does not.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf
from time import monotonic

from epilib.errors import LimitReached, ModelError

#: Seconds that an analysis may take when its caller does not say.
TIMEOUT = 30.0
#: With no more seconds than this, a search gives up early on what it is unlikely to finish.
BRIEF = 40.0
#: Work is counted in products of two terms. One turn of a loop in Python costs about this many.
STEP = 5_000
OUT_OF_WORK = "the formulas grew too large for the work allowed"


@dataclass
class _Allowance:
    left: float


_deadline: ContextVar[float] = ContextVar("deadline", default=inf)
_allowances: ContextVar[tuple[_Allowance, ...]] = ContextVar("allowances", default=())
_brief: ContextVar[bool] = ContextVar("brief", default=False)


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Make `check_time` raise after this long. An inner limit never outlasts an outer one."""
    if seconds is not None and not seconds >= 0:
        raise ModelError(f"the time limit must be a number of seconds, not {seconds}")
    token = _deadline.set(min(_deadline.get(), inf if seconds is None else monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def time_left() -> float:
    return max(_deadline.get() - monotonic(), 0.0)


def time_share(jobs_left: int) -> float:
    """What one of several jobs may take: enough for a hard one, with something kept for the rest."""
    left = time_left()
    return left if jobs_left <= 1 else min(left / 2, max(3 * left / jobs_left, 20))


@contextmanager
def patience(timeout: float | None) -> Iterator[None]:
    """Let the user's time limit choose between the brief and the long searches. None changes nothing."""
    token = _brief.set(_brief.get() if timeout is None else timeout <= BRIEF)
    try:
        yield
    finally:
        _brief.reset(token)


def is_brief() -> bool:
    return _brief.get()


@contextmanager
def work_limit(work: float) -> Iterator[None]:
    """Make `spend` and `check_time` raise after this much work. It counts against outer limits too."""
    token = _allowances.set((*_allowances.get(), _Allowance(work)))
    try:
        yield
    finally:
        _allowances.reset(token)


def spend(work: float) -> None:
    """Count work that is about to be done, and raise if it is more than is left."""
    allowances = _allowances.get()
    # Work that is refused is not done, so it uses up only the limits that refuse it.
    refusing = [allowance for allowance in allowances if allowance.left < work]
    for allowance in refusing or allowances:
        allowance.left -= work
    if refusing:
        raise LimitReached(OUT_OF_WORK)


def check_time() -> None:
    if not time_left():
        raise LimitReached("the time limit was reached")
    spend(STEP)
