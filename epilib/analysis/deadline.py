"""Time limits that work in a notebook and on Windows: long loops ask whether to go on."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from time import monotonic

from epilib.errors import LimitReached, ModelError

#: Seconds that an analysis may take when its caller does not say.
TIMEOUT = 30.0

_deadline: ContextVar[float] = ContextVar("deadline", default=inf)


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


def check_time() -> None:
    if not time_left():
        raise LimitReached("the time limit was reached")
