"""Measurements as the rows of a Markdown table."""

import math
from collections.abc import Iterable, Sequence
from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Context

from benchmarks.measure import Measured

Row = tuple[str, ...]
SIDE_BY_SIDE = ("job", "epilib, s", "peer, s", "speed-up", "peak MB, epilib / peer")
ALONE = ("job", "time, s", "peak MB")


def line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def heading(columns: Row) -> str:
    return f"{line(columns)}\n{line('---' for _ in columns)}"


def rounded(number: float, lower_bound: bool = False) -> str:
    """Two significant digits, as no timing here repeats more closely."""
    digits = Context(2, ROUND_FLOOR if lower_bound else ROUND_HALF_EVEN).create_decimal(str(number))
    return f"{'> ' * lower_bound}{float(digits):,g}"


def seconds(measured: Measured) -> str:
    return rounded(measured.seconds, measured.stopped)


def total(parts: Sequence[Measured]) -> Measured:
    return Measured(
        math.fsum(part.seconds for part in parts),
        max(part.megabytes for part in parts),
        stopped=any(part.stopped for part in parts),
    )


def beside(job: str, ours: Measured, peer: Measured) -> Row:
    """With how many times faster epilib is, which is a lower bound when the peer was stopped."""
    ratio = rounded(peer.seconds / ours.seconds, peer.stopped)
    return job, seconds(ours), seconds(peer), f"{ratio}×", f"{ours.megabytes:.0f} / {peer.megabytes:.0f}"


def alone(job: str, measured: Measured) -> Row:
    return job, seconds(measured), f"{measured.megabytes:.0f}"
