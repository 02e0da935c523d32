"""Matrices of complex balls, and nonnegative matrices that bound them entry by entry."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import Any

from flint import acb, acb_mat, arb, arb_mat

# FLINT's stubs do not describe its matrices of balls.
Matrix = Any
Blocks = Sequence[range]

_SQUARINGS = 12


def disc(centre: acb, radius: arb) -> acb:
    side = arb(0, radius.upper())
    return centre + acb(side, side)


def generic(random: Random) -> acb:
    return acb(random.uniform(-1, 1)).exp_pi_i().mid()


def identity(size: int, kind: Any = arb_mat) -> Matrix:
    return kind([[int(i == j) for j in range(size)] for i in range(size)])


def adjoint(matrix: Matrix) -> Matrix:
    return matrix.transpose().conjugate()


def part(matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
    return type(matrix)([[matrix[i, j] for j in columns] for i in rows])


def block_diagonal(matrix: Matrix, blocks: Blocks) -> Matrix:
    size = range(matrix.ncols())
    return type(matrix)([[matrix[i, j] if j in b else 0 for j in size] for b in blocks for i in b])


def magnitudes(matrix: Matrix) -> Matrix:
    """Exact upper bounds on the moduli of the entries."""
    return arb_mat(matrix.nrows(), matrix.ncols(), [x.abs_upper() for x in matrix.entries()])


def approximate_solution(matrix: Matrix, right: Matrix) -> Matrix:
    return matrix.mid().solve(right.mid(), nonstop=True, algorithm="approx").mid()


def orthonormal(matrix: Matrix) -> Matrix:
    """Gram–Schmidt on the columns, without error bounds."""
    done: list[tuple[Matrix, Matrix]] = []
    for entries in matrix.transpose().tolist():
        column = acb_mat(len(entries), 1, entries)
        for unit, dual in done:
            column = (column - unit * (dual * column).mid()).mid()
        column = (column * (adjoint(column) * column)[0, 0].real.rsqrt()).mid()
        done.append((column, adjoint(column)))
    return acb_mat([unit.entries() for unit, _ in done]).transpose()


def perron_bound(matrix: Matrix) -> arb:
    """An upper bound on the spectral radius of all that a nonnegative matrix bounds."""
    if matrix.nrows() == 1:
        return matrix[0, 0].upper()
    for _ in range(_SQUARINGS):
        matrix = magnitudes(matrix * matrix)
    return _root(sum(matrix.entries(), arb(0)), 2**_SQUARINGS)


def _root(x: arb, degree: int) -> arb:
    return x if x.is_zero() else x.upper().root(degree).upper()


def geometric_series(matrix: Matrix) -> Matrix | None:
    """A bound on (I + X)⁻¹ for each X that the matrix bounds; None if one may be singular."""
    if not perron_bound(matrix) < 1:
        return None
    return magnitudes((identity(matrix.nrows()) - matrix).inv(nonstop=True))


def spectrum(middle: Matrix, spread: Matrix) -> acb:
    """A ball for all eigenvalues of all matrices within `spread` of `middle`.

    Less its mean eigenvalue, the block of a multiple base is large, and only its powers are small.
    """
    size = middle.nrows()
    centre = (middle.trace() / size).mid()
    middle = middle - identity(size, acb_mat) * centre
    power, drift, whole = middle, spread, magnitudes(middle) + spread
    radius = perron_bound(whole)
    for exponent in range(2, 2 * size):
        power, drift = power * middle, magnitudes(power) * spread + drift * whole
        radius = radius.min(_root(perron_bound(magnitudes(power) + drift), exponent))
    return disc(centre, radius)
