"""The Liénard–Chipart test: what must be positive for all roots of a polynomial to lie on the left."""

from collections.abc import Iterator, Sequence
from typing import Any


def hurwitz_matrices(coefficients: Sequence[Any]) -> Iterator[tuple[int, list[list[Any]]]]:
    """The leading Hurwitz matrices whose determinants the test needs besides the coefficients.

    With a0 > 0, the roots are all on the left exactly when every coefficient and these determinants are
    positive. If one is negative, a root is on the right.
    """
    degree, zero = len(coefficients) - 1, coefficients[0] * 0
    for order in reversed(range(degree - 1, 1, -2)):
        places = [[2 * j - i + 1 for j in range(order)] for i in range(order)]
        yield order, [[coefficients[k] if 0 <= k <= degree else zero for k in row] for row in places]
