"""Numeric eigenvalues, with bounds."""

from __future__ import annotations

import random
from dataclasses import dataclass

import numpy as np
from flint import acb_mat, arb, arb_mat

from epilib.audit.second_check.values import Number, Truth, Unsure, every, has_sign

#: A real part below this share of the largest eigenvalue may be rounding in floats.
_FLOAT_NOISE = 1e-11
#: A disturbance of this relative size separates equal eigenvalues, so that the matrix has eigenvectors.
_DISTURBANCE = 1e-40


@dataclass
class Strip:
    """Just `count` eigenvalues have their real parts between `low` and `high`."""

    low: arb
    high: arb
    count: int


def identity(size: int) -> arb_mat:
    return arb_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])


def in_floats(matrix: arb_mat) -> np.ndarray:
    numbers = np.array([float(entry) for entry in matrix.entries()]).reshape(matrix.nrows(), -1)
    if not np.isfinite(numbers).all():
        raise Unsure
    return numbers


def looks_stable(matrix: arb_mat) -> bool:
    """A quick opinion in floats, in which an eigenvalue 0 counts as stable. It can only spare work."""
    values = np.linalg.eigvals(in_floats(matrix))
    return bool(values.real.max() <= _FLOAT_NOISE * np.abs(values).max())


def is_stable(matrix: arb_mat, zeros: int = 0) -> Truth:
    """True if all eigenvalues are on the left but so many at 0, and False if one is on the right."""
    found = strips(matrix)
    if any(strip.low > 0 for strip in found):
        return False
    doubtful = sum(strip.count for strip in found if not strip.high < 0)
    return True if doubtful <= zeros else None


def strips(matrix: arb_mat) -> list[Strip]:
    """By Gershgorin's theorem, after a change of basis that makes the matrix almost diagonal."""
    size, draw = matrix.nrows(), random.Random(0)
    largest = max(abs(entry.mid()) for entry in matrix.entries())
    noise = arb_mat(size, size, [draw.random() * _DISTURBANCE for _ in range(size**2)]) * largest
    try:
        vectors = acb_mat((matrix.mid() + noise).mid()).eig(right=True, algorithm="approx")[1].mid()
        similar = vectors.solve(acb_mat(matrix) * vectors)
    except (ValueError, ZeroDivisionError):
        raise Unsure from None
    discs = []
    for i in range(size):
        radius = sum(abs(similar[i, j]) for j in range(size) if j != i)
        discs.append(Strip((similar[i, i].real - radius).lower(), (similar[i, i].real + radius).upper(), 1))
    if not all(disc.low.is_finite() and disc.high.is_finite() for disc in discs):
        raise Unsure
    merged: list[Strip] = []
    for disc in sorted(discs, key=lambda disc: disc.low):
        if merged and disc.low <= merged[-1].high:
            merged[-1] = Strip(merged[-1].low, max(merged[-1].high, disc.high), merged[-1].count + 1)
        else:
            merged.append(disc)
    return merged


def inverse(matrix: arb_mat) -> arb_mat:
    try:
        return matrix.inv()
    except ZeroDivisionError:
        raise Unsure from None


def drains(matrix: arb_mat) -> Truth:
    """Whether a matrix with no positive entry off its diagonal is a nonsingular M-matrix."""
    size = matrix.nrows()
    times = inverse(matrix) * arb_mat(size, 1, [1] * size)
    return every(has_sign(time, (1,)) for time in times.entries())


def radius_is_below(matrix: arb_mat, bound: Number) -> Truth:
    """For a matrix with no negative entry: its spectral radius is below t just if t - K is an M-matrix."""
    return drains(identity(matrix.nrows()) * arb(bound) - matrix)
